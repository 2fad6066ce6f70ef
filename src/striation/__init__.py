"""Fatigue crack growth: lives, sweeps and Monte Carlo studies. The base units are m, MPa and MN.

The public names are listed in __init__.pyi. Each is imported on first use, so the command line starts quickly.
"""

import lazy_loader

from striation._version import __version__ as __version__

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
