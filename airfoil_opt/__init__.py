"""Airfoil optimization in seconds, with drag figures confirmed in XFoil.

result = airfoil_opt.optimize(airfoil_opt.load_case("cases/cruise.yaml"))
"""

import lazy_loader

from airfoil_opt.version import __version__ as __version__

# On first use, so that `airfoil-opt --help` need not wait for NumPy. `__init__.pyi` has the names.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
