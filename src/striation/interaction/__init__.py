"""Models of load interaction. UniGrow's memory comes with its law, so it is not in this list."""

from striation.interaction.base import Interaction
from striation.interaction.none import NoInteraction
from striation.interaction.wheeler import Wheeler
from striation.interaction.willenborg import Willenborg

INTERACTIONS: list[type[Interaction]] = [NoInteraction, Wheeler, Willenborg]
