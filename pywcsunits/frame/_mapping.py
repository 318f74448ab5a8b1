"""Takes points from one frame to another."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._core import UnitConverter
from .._points import Floats, as_points


@dataclass(frozen=True)
class Mapping:
    """A callable on points, which `Frame.pick` and `Frame.mapping_to` make."""

    _nin: int
    # For each output axis: the input axis, or None, and its conversion, or None.
    _steps: tuple[tuple[int | None, UnitConverter | None], ...]

    def __call__(self, points: ArrayLike) -> Floats:
        """Return new points. An axis with no source is NaN."""
        given = as_points(points, self._nin, "points")
        result = np.empty((*given.shape[:-1], len(self._steps)))
        for target, (source, converter) in enumerate(self._steps):
            if source is None:
                result[..., target] = np.nan
            elif converter is None:
                result[..., target] = given[..., source]
            else:
                converter.convert(given[..., source], out=result[..., target])
        return result

    def inverse(self) -> "Mapping":
        """Return the mapping in the other direction."""
        back = {
            source: (target, converter.inverse() if converter else None)
            for target, (source, converter) in enumerate(self._steps)
        }
        steps = tuple(back.get(axis, (None, None)) for axis in range(self._nin))
        return Mapping(len(self._steps), steps)
