"""Cartesian coordinate systems whose axes carry units, after Starlink AST's Frame.

Points have shape ``(..., naxes)``, axes count from 0, and NaN is a missing value.
"""

from ._axis import Axis
from ._frame import Frame
from ._geometry import Heading, Resolution
from ._mapping import Mapping

__all__ = ["Axis", "Frame", "Mapping"]

# Pickles name a class by its module, which must outlive the private layout.
for _class in (Axis, Frame, Mapping, Heading, Resolution):
    _class.__module__ = __name__
