"""Shortest collision-free multicast schedules for optical star networks.

`__init__.pyi` lists the names. They load on first use, so that importing the package, and `blockshop --help`, cost
almost nothing.
"""

import lazy_loader

__version__ = "0.1.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
