"""What `check` gives back."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from striation.case import Case, describe
from striation.checking.span import Span
from striation.checking.wording import case_in_words
from striation.core import style
from striation.core.paths import PathLike
from striation.output.answer import Answer, Rows
from striation.output.case_plots import draw_load, draw_load_exceedances, draw_rates
from striation.output.part_drawing import draw_part

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Check(Answer):
    """All that was understood of a case. Print it, or `plot` the part to scale, the load and the rate curve.

    Attributes
    ----------
    case : Case
        The case that was checked.
    warnings : list of str
        Those that need no solving, the gravest first. A run can add others.
    """

    case: Case
    warnings: list[str]
    _span: Span = field(repr=False)

    _kind = "check"

    def _json(self) -> dict[str, Any]:
        return {"understood": [{"name": name, "text": text} for name, text in self._rows()]}

    def _rows(self) -> Rows:
        return case_in_words(describe(self.case), self._span)

    def _draw(self, path: PathLike | None) -> "Figure":
        layout = [["front"] * 3 + ["section"] * 3, ["load"] * 2 + ["exceedances"] * 2 + ["rates"] * 2]
        figure, panels = style.mosaic(layout, width=13, height=8)
        draw_part(panels["front"], panels["section"], self.case)
        draw_load(panels["load"], self.case)
        draw_load_exceedances(panels["exceedances"], self.case)
        ranges = self._span.least_range, self._span.most_range
        law = describe(self.case).laws.a
        draw_rates(panels["rates"], self.case, law, self.case.crack.a, ranges, "\u0394K of this load and crack")
        if self.case.title:
            figure.suptitle(style.plain(self.case.title))
        return style.finish(figure, path)
