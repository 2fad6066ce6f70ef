import pytest


@pytest.fixture
def saved(tmp_path):
    """Save text (as UTF-8) or bytes, and give the path."""

    def save(content, name="data.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save
