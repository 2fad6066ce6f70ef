"""Text as a grid: finding the delimiter, and splitting the lines."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise

from striation.core.arrays import Floats
from striation.files.tabular import bulk
from striation.files.tabular.cells import STATED_MARK, Cell, Row, is_comment, show
from striation.files.tabular.grid import HEAD_ROWS, Grid
from striation.files.tabular.headings import dimension_of, parse_heading
from striation.files.tabular.text import decode

HEAD_BYTES = 2**17
BULK_BYTES = 2**20  # below this, importing a fast reader costs more than it saves

_STATED_DELIMITER = re.compile(r'"?sep=([^\w"])"?[,;\t ]*', re.IGNORECASE)
_TRAILING_COMMENT = re.compile(r"([-+\u2212\d.,;eE \t]*[\d.])[ \t]*(#.*)")
_QUOTED = re.compile(r'"[^"]*"')
_WORD = re.compile(r"[^\W\d_]{2}|^[^\W\d_]")
_COMMA_NUMBER = re.compile(r"[-+\u2212]?\d+(,\d+)?([eE][-+\u2212]?\d+)?")
_BLANKS = re.compile(r"[ \t]+")  # not every Unicode space: a no-break space groups digits


class TextGrid(Grid):
    """Delimited text. Lines are split as they are needed, so a large file is never held as cells."""

    def __init__(self, label: str, data: bytes, delimiter: str | None = None) -> None:
        super().__init__(label)
        self.data = data
        self._head_bytes = data[:HEAD_BYTES].splitlines(keepends=True)
        if len(data) > HEAD_BYTES:
            self._head_bytes = self._head_bytes[:-1] or data.splitlines(keepends=True)[:1]
        lines = decode(b"".join(self._head_bytes)).split("\n")[: 5 * HEAD_ROWS]
        content = []
        for number, line in enumerate(lines, 1):
            if stated := _STATED_DELIMITER.fullmatch(line):
                delimiter = stated[1]
            elif is_comment(bare := line.strip().lstrip('"')):
                if mark := STATED_MARK.match(bare):
                    self.stated_mark = mark[1]
                else:
                    self.comments.append((number, bare.lstrip("#").rstrip('",;\t ')))
            elif line.strip(" \t,;"):
                content.append((number, _without_comment(line)))
        self.delimiter = delimiter or self._find_delimiter(content)
        self.head = list(islice(self._split(lines, 1, strict=False), HEAD_ROWS))

    def rows(self, first_line: int = 1) -> Iterator[Row]:
        return self._split(decode(self.data).split("\n")[first_line - 1 :], first_line, strict=True)

    def sample(self, first_line: int) -> list[Row]:
        if len(self.data) < BULK_BYTES:
            return super().sample(first_line)
        last = [decode(line).rstrip("\n") for line in self._tail_bytes()]
        tail = self._split(last, -len(last), strict=False)
        return [*(row for row in self.head if row[0] >= first_line), *tail]

    def cut(self, line: int) -> None:
        first_gone = self.line_number(line)
        gone = self._tail_bytes()[line:] if line < 0 else self.data.splitlines(keepends=True)[line - 1 :]
        self.data = self.data[: len(self.data) - sum(map(len, gone))]
        self.head = [row for row in self.head if row[0] < first_gone]

    def all_comments(self) -> list[tuple[int, str]]:
        if b"#" not in self.data:
            return self.comments
        first_row = self.head[0][0] if self.head else 1
        if len(self.data) >= BULK_BYTES and self.data.rfind(b"#") < sum(map(len, self._head_bytes[:first_row])):
            return self.comments
        found = dict(self.comments)
        for number, line in enumerate(decode(self.data).split("\n"), 1):
            if "#" in line and _without_comment(line) != line and not STATED_MARK.search(line):
                found.setdefault(number, line.partition("#")[2].rstrip('",;\t '))
        return sorted(found.items())

    def line_number(self, line: int) -> int:
        if line > 0:
            return line
        ends = self.data.count(b"\n") or self.data.count(b"\r")
        return ends + (not self.data.endswith((b"\n", b"\r"))) + 1 + line

    def _tail_bytes(self) -> list[bytes]:
        return self.data[-HEAD_BYTES:].splitlines(keepends=True)[1:][-HEAD_ROWS:]

    def read_quickly(
        self, first_line: int, width: int, columns: Sequence[int], gaps: bool = False
    ) -> list[Floats] | None:
        if len(self.data) < BULK_BYTES:
            return None
        start = sum(map(len, self._head_bytes[: first_line - 1]))
        body = [cells for line, cells in self.head if line >= first_line]
        mark = self.head_mark(first_line)
        if mark is None and self.delimiter == ";" and self.data.find(b".", start) >= 0:
            return None
        if len(body[0]) < width or self.data.find(b"#", start) >= 0:
            return None
        layout = bulk.Layout(start, self.delimiter or " ", mark or ".", width, len(body[0]))
        return bulk.read(self.data, layout, columns, gaps)

    def _split(self, lines: list[str], first_line: int, strict: bool) -> Iterator[Row]:
        kept = (_without_comment(line) if "#" in line or "=" in line else line for line in lines)
        if self.delimiter == " ":
            for number, line in enumerate(kept, first_line):
                if line := line.strip():
                    yield number, list(_BLANKS.split(line))
            return
        ended = (line + "\n" for line in kept)
        reader = csv.reader(ended, delimiter=self.delimiter or ",", skipinitialspace=True)
        number = first_line
        try:
            for raw in reader:
                cells: list[Cell] = [cell.strip() for cell in raw]
                if strict and first_line + reader.line_num > number + 1:
                    self._refuse_swallowed_rows(number, raw)
                if any(cells):
                    yield number, cells
                number = first_line + reader.line_num
        except csv.Error:
            raise self.error(number, "a quotation mark is not closed, or a cell is far too long") from None

    def _refuse_swallowed_rows(self, line: int, cells: list[str]) -> None:
        if any(re.search(r"\n.*(\d[,;\t|]|[,;\t|]-?\d)", cell) for cell in cells):
            raise self.error(line, "a quotation mark is not closed, and takes in the rows below it")

    def _find_delimiter(self, content: list[tuple[int, str]]) -> str:
        with_digits = [(number, line) for number, line in content if re.search(r"\d", line)]
        wordless = [(number, line) for number, line in with_digits if not _WORD.search(line)]
        sample = wordless if 2 * len(wordless) >= len(with_digits[-5:]) else with_digits[-50:]
        lines = [_QUOTED.sub("q", line) for _, line in sample]
        for delimiter in ";|\t":
            bare = [line.strip() for line in lines] if delimiter == "\t" else lines
            if lines and 2 * sum(delimiter in line for line in bare) >= len(lines):
                aligned = delimiter == "\t" and any(re.search(r"\d {2,}[-\d]", line) for line in lines)
                return " " if aligned else delimiter
        if not any("," in line for line in lines):
            return "," if any(line.strip() == "q" for line in lines) else " "
        if not all(_COMMA_NUMBER.fullmatch(token) for line in lines for token in line.split()):
            return ","
        above = [line for number, line in sorted(self.comments + content) if number < sample[0][0]]
        if self._commas_are_decimal(sample, above[-2:]):
            return " "
        return ","

    def _commas_are_decimal(self, sample: list[tuple[int, str]], above: list[str]) -> bool:
        """Settle lines such as 1,5 by a stated decimal mark, or by the heading above them."""
        if self.stated_mark:
            return self.stated_mark == ","
        lines = [line.strip() for _, line in sample]
        all_pairs = all(line.count(",") == 1 and " " not in line for line in lines)
        heading = above[-1].strip() if above else ""
        names = [name.strip() for name in _QUOTED.sub("q", heading).split(",")]
        first = parse_heading(names[0])
        has_unit = len(names) == 2 and dimension_of(names[1]) in ("force", "stress")
        name_and_unit = has_unit and first.is_load and first.unit is None
        if len(names) > 1 and not name_and_unit:
            if all_pairs or any(parse_heading(name).is_familiar for name in names):
                return False
        elif any(parse_heading(line.strip('" ')).is_familiar for line in [heading, *heading.split()]):
            firsts = [float(line.split(",")[0].replace("\u2212", "-")) for line in lines] if all_pairs else []
            is_clock = len(firsts) > 2 and all(a < b for a, b in pairwise(firsts))
            if not is_clock and (parse_heading(heading.strip('"')).is_familiar or " " in lines[0]):
                return True
        number, line = next(row for row in sample if "," in row[1])
        raise self.error(
            number,
            f"the comma in {show(line.strip())} may be a decimal comma or may part two numbers; "
            "name the columns in a header, or add a first line '# decimal: ,' or '# decimal: .'",
        )


def _without_comment(line: str) -> str:
    if is_comment(line.strip().lstrip('"')) or _STATED_DELIMITER.fullmatch(line):
        return ""
    trailing = _TRAILING_COMMENT.fullmatch(line) if "#" in line else None
    return trailing[1] if trailing and is_comment(trailing[2]) else line
