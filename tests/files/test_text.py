import os
import subprocess
import sys
import tomllib

import pytest

from striation.errors import InputError
from striation.files import read_load, read_text

CASE = '# Pr\u00fcfung \u2013 30\u00b0\n[crack]\na = "2 \u00b5m"\n'


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_any_encoding_gives_the_same_text(saved, encoding, line_end):
    text = read_text(saved(CASE.replace("\n", line_end).encode(encoding)))
    assert text == CASE
    assert tomllib.loads(text) == {"crack": {"a": "2 \u00b5m"}}


def test_paths_that_are_not_files(tmp_path):
    with pytest.raises(InputError, match=r"absent\.toml: no such file"):
        read_text(tmp_path / "absent.toml")
    with pytest.raises(InputError, match="is a folder"):
        read_text(tmp_path)
    with pytest.raises(InputError, match="cannot be read"):
        read_text("a\0b")


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_refused_and_not_waited_for(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError, match="not a regular file"):
        read_text(tmp_path / "pipe")


@pytest.mark.parametrize(("read", "size"), [(read_text, 2**26), (read_load, 2**31)])
def test_an_oversize_file_is_refused_unread(saved, read, size):
    path = saved("")
    os.truncate(path, size + 1)
    with pytest.raises(InputError, match="too large"):
        read(path)
    path.unlink()


def test_damaged_text(saved):
    with pytest.raises(InputError, match="cut short"):
        read_text(saved(CASE.encode("utf-16")[:-1]))
    with pytest.raises(InputError, match="line 2: holds a null byte"):
        read_text(saved(b"1.5 2.5 3.5\n2.5\0\n"))


def test_small_files_need_no_heavy_import(saved):
    load, rates = saved("t (s),load (kN)\n0,1\n1,5\n"), saved("R,dK_ksi_sqrt_in,dadN_in\n0,5,1e-7\n", "r.csv")
    script = (
        "import sys; from striation import files;"
        "files.read_load(sys.argv[1]); files.read_rates(sys.argv[2]);"
        "print({'pandas', 'pyarrow', 'openpyxl', 'pint'} & set(sys.modules))"
    )
    output = subprocess.run([sys.executable, "-c", script, load, rates], capture_output=True, text=True)
    assert output.stdout.strip() == "set()", output.stderr
