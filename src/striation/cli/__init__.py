"""The command line: a thin shell over the Python API. Commands import what they need when they run."""

import gc
import io
import os
import sys

from striation.errors import InputError


def main() -> None:
    gc.set_threshold(100_000)  # imports make many objects and no garbage
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # redirected on Windows, it has a code page with no Greek
            stream.reconfigure(errors="backslashreplace")
    from striation.cli.app import app

    try:
        app(prog_name="striation")
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    finally:
        gc.freeze()  # and the process is about to end
