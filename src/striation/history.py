"""The course of one crack: a bounded number of points, however long the life."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from striation.fields import Floats
from striation.files import write_table

_UNITS = {"cycles": "", "a": "m", "c": "m"}


@dataclass(frozen=True, eq=False)
class History:
    """Sizes in m and K in MPa*m^0.5 against cycles. What belongs to the c tip is None for one tip.

    `k_a` and `k_c` are Kmax at the block's highest load; `k_a` is NaN after breakthrough. `kr_a` and `kr_c`
    are UniGrow's residual K. `extra` holds what a geometry adds, such as the mixed-mode K and kink angle.
    """

    cycles: Floats
    a: Floats
    c: Floats | None
    k_a: Floats
    k_c: Floats | None
    kr_a: Floats | None = None
    kr_c: Floats | None = None
    extra: dict[str, Floats] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.cycles)

    def columns(self) -> dict[str, Floats]:
        """Every array that is present, by name; `pandas.DataFrame` takes it as it is."""
        own = {name: values for name, values in vars(self).items() if name != "extra" and values is not None}
        return own | self.extra

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write the history, with units in the header. The extension may also be .tsv, .xlsx or .parquet."""
        headed = {}
        for name, values in self.columns().items():
            unit = "rad" if name.endswith("angle") else _UNITS.get(name, "MPa*m^0.5")
            headed[f"{name} ({unit})" if unit else name] = values
        write_table(Path(path), headed)
