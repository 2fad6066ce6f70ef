"""MkDocs hooks that fill the manual in from the installed package, and turn its equations into MathML.

A page asks for generated text with a line that tells a reader of the plain Markdown where to find the same thing:

    *For the keys, see `help(striation.Wheeler)`.*
    *For the options, see `striation fit law --help`.*
    *For every name, see `help(striation.fe)`.*
"""

import dataclasses
import functools
import html
import importlib
import inspect
import re
import textwrap
import typing
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

import typer
from latex2mathml.converter import convert
from mkdocs.exceptions import PluginError

import striation
from striation.cli.app import app
from striation.keys import keys_of, prose_of
from striation.model import Model

DOCS = Path(__file__).parents[1] / "docs"
KEYS = re.compile(r"^\*For the keys, see `help\(striation\.(\w+)\)`\.\*$", re.MULTILINE)
OPTIONS = re.compile(r"^\*For the options, see `striation ([a-z ]+) --help`\.\*$", re.MULTILINE)
NAMES = re.compile(r"^\*For every name, see `help\((striation[\w.]*)\)`\.\*$", re.MULTILINE)
EQUATION = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)
LOADED_FROM_OUTSIDE = re.compile(r"""(?:\ssrc=|<link[^>]*\shref=|url\(|@import )["']?(?:https?:)?//[^\s"')>]*""")
SECTION = re.compile(r"^([A-Z][A-Za-z ]+)\n-{3,}\n", re.MULTILINE)
LISTED_SECTIONS = "Parameters", "Other Parameters", "Attributes", "Returns", "Yields", "Raises", "Warns"


def on_page_markdown(markdown: str, **_: object) -> str:
    markdown = KEYS.sub(lambda found: key_table(getattr(striation, found[1])), markdown)
    markdown = OPTIONS.sub(lambda found: option_table(found[1]), markdown)
    markdown = NAMES.sub(lambda found: "\n\n".join(module_reference(found[1])), markdown)
    if unknown := re.search(r"^\*For .*, see .*\*$", markdown, re.MULTILINE):
        raise PluginError(f"nothing is generated for this line: {unknown[0]}")
    return re.sub(r"^```toml (\S+)$", r'```toml title="\1"', markdown, flags=re.MULTILINE)


def on_page_content(content: str, **_: object) -> str:
    return EQUATION.sub(lambda found: mathml(html.unescape(found[2]), displayed=found[1] == "div"), content)


def on_post_page(output: str, **_: object) -> str:
    if outside := LOADED_FROM_OUTSIDE.search(output):
        raise PluginError(f"the manual must work offline, but a page has {outside[0]}")
    return output


def mathml(latex: str, displayed: bool) -> str:
    markup = convert(latex.strip(), display="block" if displayed else "inline")
    if unknown := re.search(r"\\\w+", markup):
        raise PluginError(f"{unknown[0]} is not understood in the equation {latex}")
    # Left alone, a browser crowds a function's name, pads a slash, slants a capital delta and shrinks a prime.
    markup = re.sub(r"<mi>(sin|cos|tan|sec|arctan)</mi>", r'<mo lspace="0.17em" rspace="0.17em">\1</mo>', markup)
    markup = markup.replace("<mo>&#x0002F;</mo>", "<mi>/</mi>")
    markup = markup.replace("<mi>&#x00394;</mi>", "<mtext>&#x00394;</mtext>")
    markup = markup.replace("<mi>&#x02032;</mi>", '<mi class="prime">&#x02032;</mi>')
    return f'<div class="equation">{markup}</div>' if displayed else markup


def prose(text: str) -> str:
    """Text from the source as Markdown, in which only what stands between backticks is markup."""
    pieces = re.split(r"(`+[^`]*`+)", text)
    for place in range(0, len(pieces), 2):
        words = re.sub(r'MPa\*m\^0\.5(?!")', "MPa\u221am", pieces[place])  # but not in a value to be typed
        pieces[place] = re.sub(r"([*$\[\]])", r"\\\1", html.escape(words, quote=False))
    return "".join(pieces)


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(cells: Sequence[str]) -> str:
        return "| " + " | ".join(cell.replace("\n", " ").replace(" | ", " or ") for cell in cells) + " |"

    return "\n".join([line(headings), "|---" * len(headings) + "|", *map(line, rows)])


def key_table(table_class: type[Model]) -> str:
    rows = []
    for key in keys_of(table_class):
        takes = ", ".join(filter(None, [key.takes, key.range]))
        takes = re.sub(r"a table of (\w+, ){4,}\w+", "a table", takes)  # a long one has a section of its own
        takes = re.sub(r" (?=\d)", "\u00a0", takes)
        rows.append([f"`{key.name}`", prose(takes), prose(key.if_left_out()), prose(key.description)])
    return table(["key", "takes", "default", "meaning"], rows) if rows else "It has no keys."


def option_table(words: str) -> str:
    command = typer.main.get_command(app)
    for word in words.split():
        command = command.commands[word]
    arguments, rows = [], []
    for parameter in command.params:
        value = parameter.metavar or parameter.name.upper()
        if parameter.param_type_name == "argument":
            arguments.append(value)
        else:
            value = ", ".join(parameter.opts) + ("" if parameter.is_flag else f" {value}")
        rows.append([f"`{value}`", prose(getattr(parameter, "help", None) or "")])
    usage = " ".join(["striation", words, *arguments, "[OPTIONS]"])
    return f"```text\n{usage}\n```\n\n{table(['argument or option', 'meaning'], rows)}"


def docstring(text: str | None) -> Iterator[str]:
    """A NumPy-style docstring as paragraphs of Markdown."""
    opening, *sections = SECTION.split(inspect.cleandoc(text or "") + "\n")
    yield prose(opening.strip())
    for title, body in zip(sections[::2], sections[1::2], strict=True):
        yield f"**{title}**"
        if title in LISTED_SECTIONS:
            yield "\n".join(entry(*found) for found in re.findall(r"^(\S.*)\n((?:(?: .*)?\n)*)", body, re.MULTILINE))
        else:
            paragraphs = body.strip().split("\n\n")
            yield from (f"```pycon\n{each}\n```" if ">>>" in each else prose(each) for each in paragraphs)


def entry(heading: str, description: str) -> str:
    name, _, kind = heading.partition(" : ")
    text = " ".join(description.split())
    return f"- `{name}`" + (f" ({prose(kind)})" if kind else "") + (f": {prose(text)}" if text else "")


def signature(name: str, function: Callable[..., object]) -> str:
    """Without annotations, since the docstring gives each type in words."""
    parameters = inspect.signature(function).parameters.values()
    bare = inspect.Signature([each.replace(annotation=each.empty) for each in parameters if each.name != "self"])
    return "```python\n" + textwrap.fill(f"{name}{bare}", 88, subsequent_indent="    ") + "\n```"


def members(kind: type) -> dict[str, object]:
    """The public methods and properties that the package defines, inherited ones included."""
    ours = [base for base in reversed(kind.__mro__) if base.__module__.startswith("striation")]
    return {
        name: member
        for base in ours
        for name, member in vars(base).items()
        if not name.startswith(("_", "model_"))
        and (inspect.isfunction(member) or isinstance(member, property | functools.cached_property))
    }


def class_reference(name: str, kind: type, described: dict[object, str]) -> Iterator[str]:
    """`described` has a link for each member that the page has shown, so that an inherited one is shown once."""
    if issubclass(kind, Model):
        yield from docstring(prose_of(kind))
        page = pages_with_keys().get(name)
        yield f"Its keywords are the [keys of its table]({page})." if page else key_table(kind)
    else:
        yield from docstring(kind.__doc__)
        fields = [each.name for each in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
        fields = [each for each in getattr(kind, "_fields", fields) if not each.startswith("_")]
        if fields and "Attributes\n" not in (kind.__doc__ or ""):
            yield "Its attributes are " + ", ".join(f"`{each}`" for each in fields) + "."
    if shared := [described[member] for member in members(kind).values() if member in described]:
        yield f"It also has the same {' and '.join(shared)}."
    for member_name, member in members(kind).items():
        if member not in described:
            described[member] = f"[`{member_name}`](#{name}.{member_name})"
            yield f"#### `{name}.{member_name}` {{#{name}.{member_name}}}"
            if inspect.isfunction(member):
                yield signature(member_name, member)
            yield from docstring(inspect.getdoc(getattr(kind, member_name)))


def pages_with_keys() -> dict[str, str]:
    """For each class whose keys a page shows, a link to that section."""
    links = {}
    for page in sorted(DOCS.glob("*.md")):
        text = page.read_text(encoding="utf-8")
        for found in KEYS.finditer(text):
            heading = re.findall(r"^#+ (.*)", text[: found.start()], re.MULTILINE)[-1]
            links[found[1]] = page.name + "#" + re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")
    return links


def returned_classes(values: Iterable[object]) -> dict[str, type]:
    """The package's classes that these functions and classes return, or hold in what they return."""
    found, waiting = {}, list(values)
    while waiting:
        value = waiting.pop()
        if inspect.isclass(value):
            waiting += [getattr(member, "fget", member) for member in members(value).values()]
            hints = {} if issubclass(value, Model) else inspect.get_annotations(value)
            named = [hint for name, hint in hints.items() if not name.startswith("_")]
        else:
            named = [getattr(value, "__annotations__", {}).get("return")]
        for hint in [inner for outer in named for inner in (outer, *typing.get_args(outer))]:
            ours = inspect.isclass(hint) and hint.__module__.startswith("striation") and not issubclass(hint, Model)
            if ours and hint.__name__ not in found:
                found[hint.__name__] = hint
                waiting.append(hint)
    return found


def module_reference(module_name: str) -> Iterator[str]:
    module = importlib.import_module(module_name)
    names = {name: getattr(module, name) for name in module.__all__ if not name.startswith("_")}
    functions = {name: value for name, value in names.items() if inspect.isfunction(value)}
    classes = {name: value for name, value in names.items() if inspect.isclass(value)}
    tables = {name: kind for name, kind in classes.items() if issubclass(kind, Model)}
    returned = returned_classes([*functions.values(), *classes.values()])
    groups = {
        "Functions": functions,
        "Tables of a case": tables,
        "Classes": {name: kind for name, kind in classes.items() if name not in tables},
        "Objects that are only returned": {name: kind for name, kind in returned.items() if name not in names},
    }
    described: dict[object, str] = {}
    for title, group in groups.items():
        yield f"## {title}" if group else ""
        for name, value in sorted(group.items()):
            yield f"### `{name}` {{#{name}}}"
            if name in functions:
                yield from (signature(name, value), *docstring(value.__doc__))
            else:
                yield from class_reference(name, value, described)
    constants = {name: value for name, value in names.items() if not (callable(value) or inspect.ismodule(value))}
    if constants:
        yield "## Constants" if functions else ""
        shown = {name: f"{value:.10g}" if isinstance(value, float) else value for name, value in constants.items()}
        yield table(["name", "value"], ([f"`{name}`", f"`{value}`"] for name, value in shown.items()))
