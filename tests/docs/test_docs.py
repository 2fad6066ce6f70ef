"""Each page's code runs as written, in order, in an empty folder; and its links lead somewhere."""

import re
import runpy
import shlex
import tomllib
from pathlib import Path

import pytest
from command import striation

from striation import registry

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
# A toml block with a name after the language is saved under that name.
BLOCK = re.compile(r"^```(python|console|toml) ?(\S*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def blocks(page):
    return BLOCK.findall(page.read_text(encoding="utf-8"))


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_code(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "page"}
    for language, file_name, code in blocks(page):
        if language == "python":
            exec(compile(code, page.name, "exec"), names)
        elif language == "toml":
            assert tomllib.loads(code)
            if file_name:
                Path(file_name).write_text(code, encoding="utf-8")
        else:
            for line in code.splitlines():
                done = striation(*shlex.split(line)[1:])
                assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists()
        if anchor:
            assert anchor in anchors(linked.read_text(encoding="utf-8"))


def anchors(text):
    headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
    named = re.findall(r'<a id="(.*?)">', text)
    return named + [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_every_geometry_law_and_model_has_its_keys_on_a_page():
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    tables = [*registry.GEOMETRIES, *registry.LAWS, *registry.INTERACTIONS]
    with_keys = {table.__name__ for table in tables if set(table.model_fields) != {"type"}}
    assert with_keys <= set(re.findall(r"For the keys, see `help\(striation\.(\w+)\)`", manual))


def test_the_drawings_are_those_that_the_script_makes():
    drawn = runpy.run_path(str(ROOT / "tools" / "drawings.py"))["drawings"]()
    assert drawn == {file.name: file.read_text(encoding="utf-8") for file in (ROOT / "docs" / "img").glob("*.svg")}


@pytest.mark.parametrize("geometry", registry.GEOMETRIES, ids=lambda geometry: geometry.__name__)
def test_a_drawing_names_every_size(geometry):
    name = geometry.model_fields["type"].default
    file = "own-geometry.svg" if name in ("table", "custom") else f"{name}.svg"
    assert f"(img/{file})" in (ROOT / "docs" / "geometries.md").read_text(encoding="utf-8")
    labels = re.findall(r">(\w+)[^<]*</text>", (ROOT / "docs" / "img" / file).read_text(encoding="utf-8"))
    sizes = {"width", "thickness", "diameter", "hole_radius", "outer_radius", "angle", "tension", "bending"}
    assert {"a", *sizes & set(geometry.model_fields)} <= set(labels)
