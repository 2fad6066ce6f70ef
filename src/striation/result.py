"""The outcome of one case."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from striation.case import Case
from striation.display import count, shown_units
from striation.history import History

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A life, and why it ended. Sizes are in m. Read `warnings` before you rely on it.

    `stop` is "size", "fracture", "net-section-yield", "geometry-limit", "cycle-limit" or "no-growth"; with the
    last, `cycles` and `blocks` are None. `breakthrough` is the cycle at which a reached the thickness, if it did.
    """

    case: Case
    cycles: float | None
    blocks: float | None
    stop: str
    a: float
    c: float | None
    breakthrough: float | None
    warnings: list[str]
    history: History

    def summary(self) -> dict[str, Any]:
        """The fields that `striation run --json` prints."""
        return {name: value for name, value in vars(self).items() if name not in ("case", "history")}

    def plot(self, path: Any = None, *, kinds: Sequence[str] | str | None = None) -> "Figure":
        """A matplotlib figure of "a-N", "K-a" and, for two tips, "shape". Saved if `path` is given."""
        from striation.plots import plot_result

        return plot_result(self, path, kinds)

    def _rows(self) -> list[tuple[str, str]]:
        """The summary for people, in the case's own units."""
        length = shown_units(self.case).length
        rows = [("cycles", "the crack does not grow to a stop" if self.cycles is None else count(self.cycles))]
        if self.blocks is not None and self.blocks != self.cycles:
            rows.append(("blocks", count(self.blocks)))
        rows += [("stop", self.stop), ("a", length.show(self.a))]
        if self.c is not None:
            rows.append(("c", length.show(self.c)))
        if self.breakthrough is not None:
            rows.append(("breakthrough", f"at {count(self.breakthrough)} cycles"))
        return rows

    def __repr__(self) -> str:
        rows = [*self._rows(), *(("warning", text) for text in self.warnings)]
        return "\n".join(f"{name:<13}{text}" for name, text in rows)
