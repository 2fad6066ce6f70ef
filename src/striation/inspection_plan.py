"""The `[inspection]` table of a case."""

from typing import Annotated, ClassVar, Literal

from striation.fields import Length, Number
from striation.model import Model

_Factor = Annotated[float, Number(least=1)]


class InspectionPlan(Model):
    """What `assess` needs to set inspection times. It does not change how the crack grows."""

    _table: ClassVar[str] = "inspection"

    limit_load: Annotated[float, Number("load", above=0)]
    """The load that the cracked part must still carry. It is a force or a stress as the case's load is, and no scale
    applies to it."""
    detectable: Length
    """The smallest crack that an inspection is sure to find."""
    tip: Literal["a", "c"] | None = None
    """The size that `detectable` is of. If left out, it is a, but c with a warning for a crack with two tips."""
    unseen_size: Length | None = None
    """The detectable flaw's size at the tip that the inspection does not see: as a rule a, the depth. A flaw as deep
    as the thickness is a through crack. If left out, it is the size that the initial flaw grows to."""
    threshold_factor: _Factor = 2.0
    """The first inspection comes at the life from the initial flaw to the critical size, divided by this."""
    interval_factor: _Factor = 2.0
    """Inspections repeat at the life from the detectable size to the critical size, divided by this."""
