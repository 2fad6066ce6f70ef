"""`striation list`."""

import json
from typing import Annotated, Any

import typer

from striation.cli.output import AsJson, print_json, print_table

_TABLES = {"geometries": "geometry", "laws": "law", "interactions": "interaction"}


def _show_model(table: str, entry: dict[str, Any]) -> None:
    from striation.keys import Key

    facts = [(name, entry[name]) for name in ("equation", "validity", "source") if name in entry]
    about = f"{entry['summary']} {entry['details']}"
    print_table(
        [
            (f"[{table}]", f'type = "{entry["name"]}"'),
            ("Python", f"striation.{entry['class']}"),
            ("about", about),
            *facts,
        ]
    )
    if entry["keys"]:
        print()
        keys = [Key(**key) for key in entry["keys"]]
        rows = [(key.name, key.takes, key.unit or "", key.range or "", key.if_left_out()) for key in keys]
        print_table(rows, ("key", "takes", "base unit", "range", "default"))
        print()
        print_table([(key.name, key.description) for key in keys], ("key", "meaning"))


def _show_material(entry: dict[str, Any]) -> None:
    rows = [(entry["name"], entry["caution"])]
    for use, found in entry["constants"].items():
        stand_in = f"; these are the constants of {found['stand_in']}" if found["stand_in"] else ""
        values = ", ".join(f"{key} = {json.dumps(value)}" for key, value in found["keys"].items())
        rows += [
            ("[material]" if use == "material" else f"[law] {use}", values),
            ("  source", found["source"] + stand_in),
        ]
    print_table(rows)


def _show_group(group: str, entries: list[dict[str, Any]]) -> None:
    if group == "materials":
        rows = [(entry["name"], ", ".join(entry["constants"])) for entry in entries]
        print_table(rows, (group, f"constants for ({entries[0]['caution']})"))
        return
    fact = {"geometries": "validity", "laws": "equation"}.get(group, "source")
    keys = (", ".join(key["name"] for key in entry["keys"] if key["required"]) for entry in entries)
    print_table(
        [(e["name"], text, e.get(fact, "")) for e, text in zip(entries, keys, strict=True)], (group, "main keys", fact)
    )


def listing(
    what: Annotated[
        str | None, typer.Argument(metavar="[WHAT]", help="geometries, laws, interactions, materials, or one's name.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """List the geometries, laws and materials, or one of them with its keys, ranges and source."""
    from striation.cli.catalogue import catalogue, select

    whole = catalogue()
    chosen = whole if what is None else select(whole, what)
    if as_json:
        print_json(chosen)
        return
    overview = what is None or what in whole
    for group, entries in chosen.items():
        if overview:
            _show_group(group, entries)
        elif group == "materials":
            _show_material(entries[0])
        else:
            _show_model(_TABLES[group], entries[0])
        print()
    if overview:
        print("`striation list NAME` shows every key, with units, ranges and the source.")
