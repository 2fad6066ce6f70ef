"""Runs every benchmark and writes docs/performance.md: `python benchmarks/run.py`.

The peers are installed into a temporary environment, unless STRIATION_PEERS names a Python that has them.
"""

import json
import os
import string
import subprocess
import sys
import tempfile
import venv
from collections import defaultdict
from importlib.metadata import version
from pathlib import Path

HERE = Path(__file__).parent
PEERS = "damocles", "py-fatigue"


def peers_python(scratch):
    venv.create(scratch / "peers", with_pip=True)
    python = scratch / "peers" / ("Scripts" if os.name == "nt" else "bin") / "python"
    subprocess.run([python, "-m", "pip", "install", "--quiet", *PEERS], check=True)
    return str(python)


def markdown(rows):
    lines = [[name.replace("_", " ") for name, _ in rows[0]], ["---"] * len(rows[0])]
    lines += [[text for _, text in row] for row in rows]
    return "\n".join("| " + " | ".join(line) + " |" for line in lines)


def main():
    with tempfile.TemporaryDirectory() as folder:
        results = Path(folder) / "results.json"
        environment = os.environ | {"STRIATION_PEERS": os.environ.get("STRIATION_PEERS") or peers_python(Path(folder))}
        command = [sys.executable, "-m", "pytest", HERE, "-qs", "--benchmark-quiet", f"--benchmark-json={results}"]
        subprocess.run(command, env=environment, check=True)
        report = json.loads(results.read_text())
    tables = defaultdict(list)
    for benchmark in report["benchmarks"]:
        for table, row in benchmark["extra_info"]["rows"]:
            tables[table.replace(" ", "_")].append(row)
    cpu, python = report["machine_info"]["cpu"], report["machine_info"]["python_version"]
    machine = f"{cpu['count']} cores of {cpu.get('brand_raw', cpu['arch'])}, Python {python}, Numba {version('numba')}"
    template = string.Template((HERE / "performance.md.in").read_text())
    page = template.substitute({name: markdown(rows) for name, rows in tables.items()}, machine=machine)
    (HERE.parent / "docs" / "performance.md").write_text(page)


if __name__ == "__main__":
    main()
