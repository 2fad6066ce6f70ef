"""Draw the manual's dimensioned parts as SVG files in docs/img: python tools/drawings.py

Each drawing has the loaded part on the left, and on the right the section in the crack's plane. Keys are set in a
fixed-width font, as they are typed. Coordinates are in pixels, with y downwards.
"""

import math
from collections.abc import Callable, Iterable
from pathlib import Path

IMAGES = Path(__file__).parents[1] / "docs" / "img"
Point = tuple[float, float]

INK, BLUE, RED = "#222", "#0072b2", "#c44e00"
METAL = f'fill="#e6e9ec" stroke="{INK}" stroke-width="1.4"'
HOLE = f'fill="#fff" stroke="{INK}" stroke-width="1.4"'
CRACKED = f'fill="#f6c9a8" stroke="{RED}" stroke-width="1.8"'
OPTIONAL = f'fill="none" stroke="{RED}" stroke-width="1.5" stroke-dasharray="4 3"'
CRACK = f'fill="none" stroke="{RED}" stroke-width="3.5"'
THIN = 'fill="none" stroke="#666" stroke-width="0.8"'
AXIS = f'{THIN} stroke-dasharray="10 3 2 3"'
KEY, WORDS = "DejaVu Sans Mono, Menlo, Consolas, monospace", "DejaVu Sans, Helvetica, Arial, sans-serif"

LEFT, MIDDLE, TOP, BOTTOM = 150, 165, 85, 245  # the loaded part: its axis, its crack's plane and its ends
NEAR, FAR, BACK, FRONT = 380, 660, 110, 210  # a rectangular section's edges
CENTRE = (NEAR + FAR) / 2


def polar(centre: Point, radius: float, degrees: float) -> Point:
    """Degrees run clockwise from straight up."""
    return centre[0] + radius * math.sin(math.radians(degrees)), centre[1] - radius * math.cos(math.radians(degrees))


class Sheet:
    def __init__(self, height: int) -> None:
        self.height, self.marks = height, list[str]()

    def path(self, steps: str, style: str) -> None:
        self.marks.append(f'<path d="{steps}" {style}/>')

    def line(self, points: Iterable[Point], style: str = THIN, closed: bool = False) -> None:
        self.path("M" + " L".join(f"{x:.1f} {y:.1f}" for x, y in points) + " Z" * closed, style)

    def box(self, left: float, top: float, right: float, bottom: float, style: str = METAL) -> None:
        self.line([(left, top), (right, top), (right, bottom), (left, bottom)], style, closed=True)

    def ellipse(self, centre: Point, across: float, down: float, style: str) -> None:
        self.marks.append(
            f'<ellipse cx="{centre[0]:.1f}" cy="{centre[1]:.1f}" rx="{across:.1f}" ry="{down:.1f}" {style}/>'
        )

    def text(self, x: float, y: float, words: str, anchor: str = "middle", colour: str = INK, font: str = KEY) -> None:
        size = 14 if font == KEY else 12.5
        style = f'text-anchor="{anchor}" fill="{colour}" font-family="{font}" font-size="{size}"'
        self.marks.append(f'<text x="{x:.1f}" y="{y:.1f}" {style}>{words}</text>')

    def note(self, x: float, y: float, words: str, anchor: str = "middle", colour: str = "#555") -> None:
        self.text(x, y, words, anchor, colour, WORDS)

    def head(self, tail: Point, point: Point, colour: str, size: float = 8) -> None:
        back = math.degrees(math.atan2(tail[0] - point[0], point[1] - tail[1]))
        self.line([point, polar(point, size, back - 20), polar(point, size, back + 20)], f'fill="{colour}"', True)

    def arrow(self, points: list[Point], colour: str = BLUE, weight: float = 1.6) -> None:
        (x0, y0), (x1, y1) = points[-2:]
        short = min(1, 4 / math.hypot(x1 - x0, y1 - y0))  # so that the shaft does not blunt the head
        shaft = [*points[:-1], (x1 + short * (x0 - x1), y1 + short * (y0 - y1))]
        self.line(shaft, f'fill="none" stroke="{colour}" stroke-width="{weight}"')
        self.head(points[-2], points[-1], colour, 6 + 2.5 * weight)

    def span(self, start: Point, end: Point) -> None:
        self.line([start, end], f'stroke="{INK}" stroke-width="0.9"')
        self.head(start, end, INK)
        self.head(end, start, INK)

    def across(self, start: Point, end: Point, y: float, name: str) -> None:
        """The horizontal distance between two points, written at the height y."""
        for x, from_y in (start, end):
            self.line([(x, from_y), (x, y + math.copysign(5, y - from_y))])
        self.span((start[0], y), (end[0], y))
        self.text((start[0] + end[0]) / 2, y - 6 if y < start[1] else y + 17, name)

    def down(self, start: Point, end: Point, x: float, name: str) -> None:
        """The vertical distance between two points, written at x."""
        for from_x, y in (start, end):
            self.line([(from_x, y), (x + math.copysign(5, x - from_x), y)])
        self.span((x, start[1]), (x, end[1]))
        right = x > start[0]
        self.text(x + (7 if right else -7), (start[1] + end[1]) / 2 + 5, name, "start" if right else "end")

    def tip(self, at: Point, name: str, dx: float = 8, dy: float = -7) -> None:
        self.ellipse(at, 3.5, 3.5, f'fill="{RED}"')
        self.note(at[0] + dx, at[1] + dy, f"{name} tip", "start" if dx > 0 else "end", RED)

    def captions(self, view: str, section: str = "Section in the crack's plane") -> None:
        self.note(LEFT, self.height - 10, view)
        self.note(CENTRE, self.height - 10, section)

    def pull(self, half: float, bending: bool = False) -> None:
        """Tension on both ends; and the moment that opens a crack in the left side."""
        count = max(3, round(half / 14))
        for end, outwards in ((TOP, -1), (BOTTOM, 1)):
            for k in range(count + 1):
                x = LEFT - half + 2 * half * k / count
                self.arrow([(x, end + 3 * outwards), (x, end + 28 * outwards)])
            if bending:
                arc = [polar((LEFT, 0), 46, turn) for turn in range(-50, 51, 10)]
                self.arrow([(x, end + outwards * (12 - y)) for x, y in arc])
        self.text(LEFT + half + 10, TOP - 10, "tension \u00d7 S" if bending else "S", "start", BLUE)
        if bending:
            self.text(LEFT + 42, TOP - 48, "bending \u00d7 S", "start", BLUE)

    def strip(self, half: float, crack: tuple[float, float], bending: bool = False) -> None:
        """The loaded part, with a crack between two distances from its axis."""
        self.box(LEFT - half, TOP, LEFT + half, BOTTOM)
        self.line([(LEFT + crack[0], MIDDLE), (LEFT + crack[1], MIDDLE)], CRACK)
        self.pull(half, bending)

    def section(self) -> None:
        self.box(NEAR, BACK, FAR, FRONT)
        self.across((NEAR, BACK), (FAR, BACK), BACK - 40, "width")
        self.down((FAR, BACK), (FAR, FRONT), FAR + 22, "thickness")

    def through(self, start: float, tip: float) -> None:
        """A through crack in the section, with its length a."""
        self.box(start, BACK, tip, FRONT, CRACKED)
        self.across((start, FRONT), (tip, FRONT), FRONT + 26, "a")

    def quarter(self, corner: Point, a: float, c: float, style: str = CRACKED) -> None:
        """A quarter ellipse above a corner; to its left if c is negative."""
        x, y = corner
        self.path(f"M{x} {y} h{c} A{abs(c)} {a} 0 0 {int(c < 0)} {x} {y - a} Z", style)

    def corner(self, corner: Point, a: float, c: float) -> None:
        x, y = corner
        self.quarter(corner, a, c)
        self.down((x, y - a), corner, x - 18, "a")
        self.across(corner, (x + c, y), y + 22, "c")
        self.tip((x, y - a), "a", 6)
        self.tip((x + c, y), "c", 6)

    def svg(self, title: str) -> str:
        size = f'width="780" height="{self.height}"'
        start = f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 780 {self.height}" role="img">'
        return "\n".join([start, f"<title>{title}</title>", f'<rect {size} fill="#fff"/>', *self.marks, "</svg>\n"])


def side_view(sheet: Sheet, crack: tuple[float, float], bending: bool = False) -> None:
    sheet.strip(32, crack, bending)
    sheet.span((LEFT - 32, 205), (LEFT + 32, 205))
    sheet.text(LEFT + 40, 210, "thickness", "start")


def half_ellipse(sheet: Sheet) -> None:
    sheet.path(f"M{CENTRE - 75} {FRONT} A75 52 0 0 1 {CENTRE + 75} {FRONT} Z", CRACKED)
    sheet.line([(CENTRE, FRONT), (CENTRE, FRONT - 52)], AXIS)
    sheet.down((CENTRE, FRONT - 52), (NEAR, FRONT), NEAR - 22, "a")
    sheet.across((CENTRE, FRONT), (CENTRE + 75, FRONT), FRONT + 26, "c")
    sheet.tip((CENTRE, FRONT - 52), "a")
    sheet.tip((CENTRE + 75, FRONT), "c")


def surface_crack(sheet: Sheet) -> None:
    side_view(sheet, (-32, 1), bending=True)
    sheet.section()
    half_ellipse(sheet)
    sheet.captions("Side view")


def corner_crack(sheet: Sheet) -> None:
    side_view(sheet, (-32, 5), bending=True)
    sheet.section()
    sheet.corner((NEAR, FRONT), 58, 85)
    sheet.captions("Side view")


def embedded_crack(sheet: Sheet) -> None:
    y = (BACK + FRONT) / 2
    side_view(sheet, (-18, 18))
    sheet.section()
    sheet.ellipse((CENTRE, y), 70, 29, CRACKED)
    sheet.down((CENTRE, y - 29), (CENTRE, y), NEAR - 22, "a")
    sheet.across((CENTRE, y), (CENTRE + 70, y), FRONT + 26, "c")
    sheet.tip((CENTRE, y - 29), "a", dy=-5)
    sheet.tip((CENTRE + 70, y), "c", dy=4)
    sheet.captions("Side view")


def centre_crack(sheet: Sheet) -> None:
    sheet.strip(80, (-31, 31))
    sheet.section()
    sheet.box(CENTRE - 55, BACK, CENTRE + 55, FRONT, CRACKED)
    sheet.line([(CENTRE, BACK - 12), (CENTRE, FRONT)], AXIS)
    sheet.across((CENTRE, FRONT), (CENTRE + 55, FRONT), FRONT + 26, "a")
    sheet.captions("Front view")


def edge_crack(sheet: Sheet) -> None:
    sheet.strip(60, (-60, -21), bending=True)
    sheet.section()
    sheet.through(NEAR, NEAR + 90)
    sheet.captions("Front view")


def compact_tension(sheet: Sheet) -> None:
    width, load_line = 160, 90  # in the proportions of ASTM E647
    front, back, tip = load_line - width / 4, load_line + width, load_line + 0.45 * width
    top, bottom = MIDDLE - 0.6 * width, MIDDLE + 0.6 * width
    notch = [(front, MIDDLE + 5), (tip - 42, MIDDLE + 5), (tip - 32, MIDDLE), (tip - 42, MIDDLE - 5)]
    sheet.line([(front, top), (back, top), (back, bottom), (front, bottom), *notch, (front, MIDDLE - 5)], METAL, True)
    sheet.line([(tip - 32, MIDDLE), (tip, MIDDLE)], CRACK)
    for side in (-1, 1):
        y = MIDDLE + side * 0.275 * width
        sheet.ellipse((load_line, y), width / 8, width / 8, HOLE)
        sheet.arrow([(load_line, y), (load_line, y + side * 90)], weight=2.6)
    sheet.line([(load_line, MIDDLE - 44), (load_line, MIDDLE + 44)], AXIS)
    sheet.text(load_line + 10, 42, "force", "start", BLUE)
    line, end = NEAR + 56, NEAR + 56 + 101
    sheet.box(NEAR, BACK, FAR, FRONT)
    sheet.box(NEAR, BACK, end - 45, FRONT, HOLE)
    sheet.box(end - 45, BACK, end, FRONT, CRACKED)
    sheet.note(NEAR + 28, MIDDLE, "notch")
    sheet.line([(line, BACK), (line, FRONT)], AXIS)
    sheet.note(line - 6, BACK - 10, "load line", "end")
    sheet.across((line, BACK), (FAR, BACK), BACK - 40, "width")
    sheet.across((line, FRONT), (end, FRONT), FRONT + 26, "a")
    sheet.down((FAR, BACK), (FAR, FRONT), FAR + 22, "thickness")
    sheet.captions("Front view")


def plate_with_hole(sheet: Sheet) -> None:
    sheet.box(LEFT - 80, TOP, LEFT + 80, BOTTOM)
    for x in range(LEFT - 80, LEFT + 81, 32):
        sheet.arrow([(x, TOP - 3), (x, TOP - 24)])
        sheet.arrow([(x, BOTTOM + 3), (x, BOTTOM + 34)])
    sheet.text(LEFT, TOP - 32, "tension \u00d7 S", colour=BLUE)
    sheet.note(LEFT, BOTTOM + 52, "the same, and the pin's force", colour=BLUE)
    sheet.ellipse((LEFT, MIDDLE), 23, 23, HOLE)
    sheet.line([(LEFT + 23, MIDDLE), (LEFT + 51, MIDDLE)], CRACK)
    sheet.line([(LEFT - 51, MIDDLE), (LEFT - 23, MIDDLE)], OPTIONAL)
    sheet.arrow([(LEFT, MIDDLE), (LEFT, MIDDLE - 46)], weight=2.6)
    sheet.text(LEFT, MIDDLE - 53, "bearing \u00d7 S", colour=BLUE)
    sheet.section()
    sheet.box(CENTRE - 40, BACK, CENTRE + 40, FRONT, HOLE)
    sheet.line([(CENTRE, BACK), (CENTRE, FRONT + 8)], AXIS)
    sheet.across((CENTRE, BACK), (CENTRE + 40, BACK), BACK - 15, "")
    sheet.text(CENTRE + 47, BACK - 11, "hole_radius", "start")
    sheet.across((CENTRE, FRONT), (FAR, FRONT), FRONT + 56, "edge_distance")
    sheet.note(CENTRE - 75, FRONT + 20, "second crack, if", colour=RED)
    sheet.text(CENTRE - 75, FRONT + 38, "cracks = 2", colour=RED)
    sheet.text(NEAR - 8, FRONT - 12, "bending \u00d7 S", "end", BLUE)
    sheet.note(NEAR - 8, FRONT + 5, "opens this face", "end", BLUE)
    sheet.captions("Front view")


def hole_corner_crack(sheet: Sheet) -> None:
    plate_with_hole(sheet)
    sheet.quarter((CENTRE - 40, FRONT), 60, -50, OPTIONAL)
    sheet.corner((CENTRE + 40, FRONT), 60, 50)


def hole_bore_crack(sheet: Sheet) -> None:
    plate_with_hole(sheet)
    x, y = CENTRE + 40, (BACK + FRONT) / 2
    sheet.path(f"M{x - 80} {y - 32} A45 32 0 0 0 {x - 80} {y + 32} Z", OPTIONAL)
    sheet.path(f"M{x} {y - 32} A45 32 0 0 1 {x} {y + 32} Z", CRACKED)
    sheet.down((x, y - 32), (x, y), x - 18, "a")
    sheet.across((x, FRONT), (x + 45, y), FRONT + 22, "c")
    sheet.tip((x, y - 32), "a", 6, -4)
    sheet.tip((x + 45, y), "c", 6)


def hole_through_crack(sheet: Sheet) -> None:
    plate_with_hole(sheet)
    sheet.box(CENTRE - 90, BACK, CENTRE - 40, FRONT, OPTIONAL)
    sheet.through(CENTRE + 40, CENTRE + 90)


def lug(sheet: Sheet) -> None:
    centre = LEFT, 160
    sheet.path(f"M{LEFT - 88} 305 V160 A88 88 0 0 1 {LEFT + 88} 160 V305 Z", METAL)
    sheet.ellipse(centre, 33, 33, HOLE)
    sheet.line([(LEFT + 33, 160), (LEFT + 58, 160)], CRACK)
    sheet.arrow([centre, (LEFT, 30)], weight=2.6)
    sheet.text(LEFT + 10, 42, "pin force", "start", BLUE)
    for x in range(LEFT - 88, LEFT + 89, 22):
        sheet.arrow([(x, 308), (x, 332)])
    for top, start in ((85, "corner"), (235, "through")):
        bottom = top + 70
        sheet.box(NEAR, top, FAR, bottom)
        sheet.box(CENTRE - 52, top, CENTRE + 52, bottom, HOLE)
        sheet.line([(CENTRE, top), (CENTRE, bottom + 8)], AXIS)
        sheet.down((FAR, top), (FAR, bottom), FAR + 22, "thickness")
        sheet.text(NEAR, bottom + 22, f'start = "{start}"', "start", RED)
    sheet.across((CENTRE, 85), (FAR, 85), 35, "outer_radius")
    sheet.across((CENTRE, 85), (CENTRE + 52, 85), 66, "")
    sheet.text(CENTRE - 7, 70, "hole_radius", "end")
    sheet.corner((CENTRE + 52, 155), 45, 40)
    sheet.box(CENTRE + 52, 235, CENTRE + 92, 305, CRACKED)
    sheet.across((CENTRE + 52, 305), (CENTRE + 92, 305), 323, "a")
    sheet.captions("Front view", "Sections in the crack's plane")


def bar_section(sheet: Sheet, depth: float, centre_y: float, across: float, down: float) -> None:
    """A round section, cracked from below as far as an ellipse."""
    sheet.ellipse((CENTRE, 150), 90, 90, METAL)
    sheet.marks.append(f'<clipPath id="bar"><circle cx="{CENTRE}" cy="150" r="90"/></clipPath>')
    sheet.ellipse((CENTRE, centre_y), across, down, f'{CRACKED} clip-path="url(#bar)"')
    sheet.across((CENTRE - 90, 150), (CENTRE + 90, 150), 40, "diameter")
    sheet.down((CENTRE, 240 - depth), (CENTRE, 240), CENTRE - 115, "a")
    sheet.tip((CENTRE, 240 - depth), "a")
    sheet.captions("Side view")


def round_bar(sheet: Sheet) -> None:
    sheet.strip(42, (-42, -19), bending=True)
    sheet.line([(LEFT, TOP), (LEFT, BOTTOM)], AXIS)
    depth = 48
    radius = depth * (180 - depth) / (2 * (90 - depth))  # of the arc that meets the surface at right angles
    bar_section(sheet, depth, 240 - depth + radius, radius, radius)


def threaded_bar(sheet: Sheet) -> None:
    teeth = [(42 + 12 * (k % 2), TOP + 10 * k) for k in range(17)]
    sheet.line([(LEFT - x, y) for x, y in teeth] + [(LEFT + x, y) for x, y in teeth[::-1]], METAL, closed=True)
    sheet.line([(LEFT - 42, MIDDLE), (LEFT - 20, MIDDLE)], CRACK)
    sheet.pull(42)
    sheet.span((LEFT - 42, 205), (LEFT + 42, 205))
    sheet.text(LEFT, 198, "diameter")
    bar_section(sheet, 46, 240, 62, 46)
    sheet.path(f"M{CENTRE - 62} 240 A62 46 0 0 1 {CENTRE + 62} 240", OPTIONAL)
    sheet.across((CENTRE, 240), (CENTRE + 62, 240), 266, "c")
    sheet.tip((CENTRE + 54, 218), "c", 14, 8)


def slanted_load(sheet: Sheet, reach: float) -> None:
    """A force at an angle to the crack's normal, through the middle of the specimen; and the section."""
    centre = LEFT, MIDDLE
    sheet.line([polar(centre, reach, 215), polar(centre, reach, 35)], AXIS)
    sheet.line([centre, polar(centre, reach + 48, 0)], AXIS)
    for turn in (35, 215):
        sheet.arrow([polar(centre, reach, turn), polar(centre, reach + 58, turn)], weight=2.6)
    sheet.arrow([polar(centre, reach + 30, turn) for turn in range(0, 36, 5)], INK, 0.9)
    sheet.text(*polar(centre, reach + 42, 18), "angle")
    x, y = polar(centre, reach + 58, 35)
    sheet.text(x + 6, y + 10, "force", "start", BLUE)
    x, y = polar(centre, reach + 40, 0)
    sheet.note(x - 6, y, "normal to the crack", "end")
    sheet.section()
    sheet.through(NEAR, NEAR + 100)
    sheet.captions("Front view")


def arcan(sheet: Sheet) -> None:
    centre = LEFT, MIDDLE
    sheet.ellipse(centre, 100, 100, f'fill="#f7f8f9" stroke="{INK}"')
    sheet.box(LEFT - 102, MIDDLE - 7, LEFT + 102, MIDDLE + 7, 'fill="#fff"')
    for turn in (-55, -25, 5, 35, 65):
        for side in (0, 180):
            sheet.ellipse(polar(centre, 86, turn + side), 5, 5, HOLE)
    wing = [(55, -48), (55, -30), (34, 0), (55, 30), (55, 48)]
    sheet.line([(LEFT + s * x, MIDDLE + s * y) for s in (1, -1) for x, y in wing], METAL, closed=True)
    sheet.line([(LEFT - 34, MIDDLE), (LEFT - 10, MIDDLE)], CRACK)
    sheet.note(LEFT + 88, MIDDLE + 78, "fixture", "start")
    slanted_load(sheet, 86)


def sent(sheet: Sheet) -> None:
    sheet.box(LEFT - 72, TOP + 5, LEFT + 72, BOTTOM - 5)
    sheet.line([(LEFT - 72, MIDDLE), (LEFT - 21, MIDDLE)], CRACK)
    slanted_load(sheet, 91)


def own_geometry(sheet: Sheet) -> None:
    outline = f'fill="#e6e9ec" stroke="{INK}" stroke-dasharray="6 4"'
    sheet.box(LEFT - 70, TOP, LEFT + 70, BOTTOM, outline)
    sheet.line([(LEFT - 70, MIDDLE), (LEFT - 10, MIDDLE)], CRACK)
    sheet.across((LEFT - 70, MIDDLE), (LEFT - 10, MIDDLE), MIDDLE + 22, "a")
    sheet.tip((LEFT - 10, MIDDLE), "a")
    sheet.pull(70)
    sheet.box(NEAR, BACK, FAR, FRONT, outline)
    half_ellipse(sheet)
    sheet.text(CENTRE, BACK - 14, "S = force / area")
    sheet.captions("Any part, with one tip", "Any section, with two tips")


def plastic_zones(sheet: Sheet) -> None:
    sheet.ellipse((430, 120), 170, 75, 'fill="#dcecf6" stroke="#0072b2"')
    sheet.ellipse((395, 120), 55, 26, CRACKED)
    sheet.line([(90, 110), (340, 120), (90, 130)], HOLE)
    sheet.note(150, 100, "crack")
    sheet.note(430, 36, "zone of an earlier, higher load", "middle", BLUE)
    sheet.note(458, 108, "this cycle's zone", "start", RED)
    sheet.across((340, 120), (450, 120), 160, "r")
    sheet.across((340, 120), (600, 120), 212, "d")


DRAWINGS: list[Callable[[Sheet], None]] = [
    surface_crack, corner_crack, embedded_crack, centre_crack, edge_crack, compact_tension, hole_corner_crack,
    hole_bore_crack, hole_through_crack, lug, round_bar, threaded_bar, arcan, sent, own_geometry, plastic_zones,
]  # fmt: skip
HEIGHTS = {"lug": 370, "plastic-zones": 245}


def drawings() -> dict[str, str]:
    """The text of each file, by its name."""
    files = {}
    for draw in DRAWINGS:
        name = draw.__name__.replace("_", "-")
        sheet = Sheet(HEIGHTS.get(name, 335))
        draw(sheet)
        files[f"{name}.svg"] = sheet.svg(name)
    return files


if __name__ == "__main__":
    for file_name, text in drawings().items():
        (IMAGES / file_name).write_text(text, encoding="utf-8")
