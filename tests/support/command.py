"""Runs the command line as a user does: in a process of its own."""

import json
import subprocess
import sys

COMMAND = [sys.executable, "-m", "striation"]


def striation(*arguments, **options):
    return subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, text=True, **options)


def answer(*arguments):
    done = striation(*arguments, "--json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)
