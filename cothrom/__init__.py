"""cothrom draws and audits Ireland's Dáil constituencies.

`__init__.pyi` is the map of the public API; the modules behind it are not public. Each name loads
on first use, so a script that only scores or searches never pays for the map and PDF libraries.
"""

import lazy_loader

from cothrom import _core

__version__ = _core.VERSION
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
