"""Every geometry, law and interaction model that a case file can name. A new one is added to its list here."""

from striation.geometry.base import Geometry
from striation.geometry.centre import CentreCrack
from striation.geometry.compact import CompactTension
from striation.geometry.corner import CornerCrack
from striation.geometry.custom import CustomGeometry
from striation.geometry.edge import EdgeCrack
from striation.geometry.embedded import EmbeddedCrack
from striation.geometry.hole_bore import HoleBoreCrack
from striation.geometry.hole_corner import HoleCornerCrack
from striation.geometry.hole_through import HoleThroughCrack
from striation.geometry.lug import Lug
from striation.geometry.mixed_mode import Arcan, Sent
from striation.geometry.round_bar import RoundBar
from striation.geometry.surface import SurfaceCrack
from striation.geometry.table import FactorTable
from striation.geometry.threaded_bar import ThreadedBar
from striation.interaction.base import Interaction
from striation.interaction.none import NoInteraction
from striation.interaction.wheeler import Wheeler
from striation.interaction.willenborg import Willenborg
from striation.laws.base import Law
from striation.laws.custom import CustomLaw
from striation.laws.forman import Forman
from striation.laws.hartman_schijve import HartmanSchijve
from striation.laws.multi_slope import MultiSlope
from striation.laws.nasgro import Nasgro
from striation.laws.paris import Paris
from striation.laws.table import RateTable
from striation.laws.walker import Walker
from striation.laws.zhan import Zhan
from striation.strip_yield.model import StripYield
from striation.unigrow.law import UniGrow

GEOMETRIES: list[type[Geometry]] = [
    SurfaceCrack, CornerCrack, CentreCrack, EdgeCrack, CompactTension, Lug, EmbeddedCrack, HoleCornerCrack,
    HoleBoreCrack, HoleThroughCrack, RoundBar, ThreadedBar, Arcan, Sent, FactorTable, CustomGeometry,
]  # fmt: skip
LAWS: list[type[Law]] = [Paris, Walker, Zhan, Forman, HartmanSchijve, MultiSlope, Nasgro, RateTable, UniGrow, CustomLaw]
# UniGrow's memory comes with its law.
INTERACTIONS: list[type[Interaction]] = [NoInteraction, Wheeler, Willenborg, StripYield]
