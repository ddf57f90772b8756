"""E-values for community structure, degree heterogeneity and spike-train stationarity.

The public names are those in `__init__.pyi`. They load on first use, so that the command line
starts without numpy or pandas.
"""

import lazy_loader

__version__ = "0.3.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
