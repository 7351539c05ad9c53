"""Every stable matching of a many-to-many market with substitutable preferences.

This package is the engine, and does no input or output. Its public names are those of
`__init__.pyi`, each imported when it is first used, and those of `stablelattice.paper`.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
