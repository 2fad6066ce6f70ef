"""Growth laws. A law is one file here and one line in the list below."""

from pkgutil import resolve_name

from striation.laws.base import Law

LAWS: list[type[Law]] = [
    resolve_name(f"striation.laws.{place}")
    for place in (
        "paris:Paris",
        "walker:Walker",
        "zhan:Zhan",
        "forman:Forman",
        "hartman_schijve:HartmanSchijve",
        "multi_slope:MultiSlope",
        "nasgro:Nasgro",
        "table:RateTable",
        "unigrow:UniGrow",
        "custom:CustomLaw",
    )
]
