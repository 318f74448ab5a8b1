"""The linear world coordinates of FITS (Greisen & Calabretta 2002, "Paper I").

Points have shape ``(..., naxes)``, in the order of the header's axes, which count
from 0.
"""

from ._axis_types import COMPLEX, STOKES
from ._linear import LinearWCS, NonlinearAxisError

__all__ = ["COMPLEX", "STOKES", "LinearWCS", "NonlinearAxisError"]

# Pickles name a class by its module, which must outlive the private layout.
for _class in (LinearWCS, NonlinearAxisError):
    _class.__module__ = __name__
