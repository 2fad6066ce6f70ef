"""A sketch of the part, and of its section in the crack's plane, with a and c marked. Not to scale."""

from striation.case import Case
from striation.model import type_name

_PART = 'fill="#eef1f4" stroke="#444"'
_HOLE = 'fill="#fff" stroke="#444"'
_CRACK = 'fill="#f3b48c" stroke="#d55e00"'
_ARROW = "url(#sketch-arrow)"
_DIMENSION = f'stroke="#222" marker-start="{_ARROW}" marker-end="{_ARROW}"'
# The section is a rectangle with these sides, or a circle within them.
_LEFT, _RIGHT, _TOP, _BOTTOM = 230, 530, 70, 150
_MIDDLE = (_LEFT + _RIGHT) // 2


def _text(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{text}</text>'


def _line(x1: float, y1: float, x2: float, y2: float, style: str) -> str:
    return f'<line x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}" {style}/>'


def _box(left: float, top: float, right: float, bottom: float, style: str) -> str:
    return f'<rect x="{left}" y="{top}" width="{right - left}" height="{bottom - top}" {style}/>'


def _circle(x: float, y: float, radius: float, style: str) -> str:
    return f'<circle cx="{x}" cy="{y}" r="{radius}" {style}/>'


def _across(left: float, right: float, y: float, label: str, above: bool = True) -> str:
    return _line(left, y, right, y, _DIMENSION) + _text((left + right) / 2, y + (-6 if above else 16), label)


def _down(x: float, top: float, bottom: float, label: str) -> str:
    return _line(x, top, x, bottom, _DIMENSION) + _text(x + 6, (top + bottom) / 2 + 5, label, "start")


def _pull(x: float, y: float, dx: float, dy: float) -> str:
    return _line(x, y, x + dx, y + dy, f'stroke="#0072b2" stroke-width="2" marker-end="{_ARROW}"')


def _trace(left: float, right: float, y: float = 110) -> str:
    return _line(left, y, right, y, 'stroke="#d55e00" stroke-width="3"')


def _quarter(x: float, side: int = 1, marked: bool = True) -> str:
    front = f'<path d="M{x} {_TOP}h{70 * side}a70 48 0 0 {int(side > 0)} {-70 * side} 48z" {_CRACK}/>'
    return front + (_across(x, x + 70, _TOP - 10, "c") + _down(x + 8, _TOP, _TOP + 48, "a")) * marked


def _through(left: float, right: float, start: float | None = None) -> str:
    return _box(left, _TOP, right, _BOTTOM, _CRACK) + _across(start or left, right, _TOP - 10, "a")


def _half_ellipse() -> str:
    front = f'<path d="M{_MIDDLE - 70} {_TOP}a70 48 0 0 0 140 0z" {_CRACK}/>'
    return front + _across(_MIDDLE, _MIDDLE + 70, _TOP - 10, "c") + _down(_MIDDLE, _TOP, _TOP + 48, "a")


def _bar(two_tips: bool) -> str:
    front = (
        f'<path d="M{_MIDDLE - 45} 50.4A70 70 0 0 1 {_MIDDLE + 45} 50.4A47 45 0 0 1 {_MIDDLE - 45} 50.4z" {_CRACK}/>'
    )
    marks = _down(_MIDDLE, 34, 82, "a") + _across(_MIDDLE, _MIDDLE + 45, 26, "c") * two_tips
    return _circle(_MIDDLE, 104, 70, _PART) + front + marks + _down(_MIDDLE + 90, 34, 174, "diameter")


def _in_bore(x: float, side: int = 1, marked: bool = True) -> str:
    front = f'<path d="M{x} 80a60 30 0 0 {int(side > 0)} 0 60z" {_CRACK}/>'
    return front + (_across(x, x + 60, 110, "c", above=False) + _down(x + 8, 80, 110, "a")) * marked


def _at_bore(two_tips: bool, both_sides: bool, in_bore: bool = False) -> str:
    left, right, front = _MIDDLE - 35, _MIDDLE + 35, _in_bore if in_bore else _quarter
    other = front(left, -1, marked=False) if two_tips else _box(left - 60, _TOP, left, _BOTTOM, _CRACK)
    bore = _box(left, _TOP, right, _BOTTOM, _HOLE) + _text(_MIDDLE, 115, "hole")
    return bore + (front(right) if two_tips else _through(right, right + 60)) + other * both_sides


def _views(case: Case) -> tuple[str, str]:
    """The part seen from the front, and the section. A geometry with no drawing here gets a plain plate."""
    kind, two_tips = type_name(case.geometry), case.crack.c is not None
    strip, pulled = _box(50, 40, 130, 180, _PART), _pull(90, 40, 0, -26) + _pull(90, 180, 0, 26)
    plate = _box(_LEFT, _TOP, _RIGHT, _BOTTOM, _PART) + _down(_RIGHT + 12, _TOP, _BOTTOM, "thickness")
    plate += _across(_LEFT, _RIGHT, _BOTTOM + 12, "2 \u00d7 outer radius" if kind == "lug" else "width", above=False)
    from_edge = plate + _through(_LEFT, _LEFT + 100)
    if kind.endswith("-bar"):
        return _box(65, 40, 115, 180, _PART) + pulled + _trace(65, 85), _bar(two_tips)
    if kind == "lug":
        head = f'<path d="M40 180V110a50 50 0 0 1 100 0V180z" {_PART}/>' + _circle(90, 110, 20, _HOLE)
        pin = _pull(90, 110, 0, -80) + _pull(90, 180, 0, 26)
        return head + pin + _trace(110, 126), plate + _at_bore(two_tips, False)
    if kind.startswith("hole-"):
        both = getattr(case.geometry, "cracks", 1) == 2
        front = strip + pulled + _circle(90, 110, 12, _HOLE) + _trace(102, 116) + _trace(64, 78) * both
        return front, plate + _at_bore(two_tips, both, kind == "hole-bore-crack")
    if kind == "compact-tension":
        pins = _circle(56, 84, 9, _HOLE) + _circle(56, 136, 9, _HOLE) + _pull(56, 84, 0, -50) + _pull(56, 136, 0, 50)
        return _box(34, 58, 146, 162, _PART) + pins + _trace(34, 90), from_edge
    if kind in ("arcan", "sent"):
        return strip + _pull(90, 40, 15, -24) + _pull(90, 180, -15, 24) + _trace(50, 78), from_edge
    if kind == "embedded-crack":
        ellipse = f'<ellipse cx="{_MIDDLE}" cy="110" rx="70" ry="30" {_CRACK}/>'
        marks = _across(_MIDDLE, _MIDDLE + 70, 110, "c", above=False) + _down(_MIDDLE, 80, 110, "a")
        return strip + pulled + _trace(72, 108), plate + ellipse + marks
    if kind == "corner-crack":
        return strip + pulled + _trace(50, 72), plate + _quarter(_LEFT)
    if two_tips:
        return strip + pulled + _trace(72, 108), plate + _half_ellipse()
    if kind == "centre-crack":
        return strip + pulled + _trace(72, 108), plate + _through(_MIDDLE - 65, _MIDDLE + 65, _MIDDLE)
    return strip + pulled + _trace(50, 78), from_edge


def sketch(case: Case) -> str:
    """An SVG element. It holds no text of the user's."""
    arrow = (
        '<marker id="sketch-arrow" viewBox="0 0 10 8" refX="10" refY="4" markerWidth="9" markerHeight="7" '
        'markerUnits="userSpaceOnUse" orient="auto-start-reverse"><path d="M0 0L10 4L0 8z" fill="#222"/></marker>'
    )
    captions = _text(90, 226, "part and load") + _text(_MIDDLE, 226, "section in the plane of the crack")
    return (
        '<svg viewBox="0 0 620 236" role="img" aria-label="Sketch of the cracked part" font-size="14" '
        f'font-family="sans-serif"><defs>{arrow}</defs>{"".join(_views(case))}{captions}</svg>'
    )
