"""What a user's table and a user's function have in common."""

from collections.abc import Iterable
from typing import ClassVar

from striation.geometry.base import Geometry, SurfaceTips
from striation.model import Problem


class OwnFactors(Geometry):
    """A part that is known only by its factors, so its user has to say what else is needed of it."""

    _knows_net_section: ClassVar[bool] = False

    surface_tips: SurfaceTips | None = None
    """The tips that lie on a free surface, for `law.surface_closure`. If it is left out, that is the c tip of a crack
    with two tips, with a warning."""

    def _surface_tips(self) -> SurfaceTips | None:
        return "none" if self.surface_tips is None and self._tip_count() == 1 else self.surface_tips

    def _surface_problems(self) -> Iterable[Problem]:
        has_no_c = self._tip_count() == 1 and self.surface_tips in ("c", "both")
        yield Problem(has_no_c, "surface_tips", "this geometry has one tip, whose size is a")
