"""Other people's data, which lies beside the project and is never copied into it."""

from pathlib import Path

import pytest

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"


def outside(name):
    """The path of an outside data file; skips the test where the folder is absent."""
    if not (DATA / name).exists():
        pytest.skip(f"the outside data file ../shared/data/{name} is absent")
    return DATA / name
