"""spectral-cube's cubes, and their slices and spectra."""

from typing import Any

import numpy as np

from . import astropy
from .protocol import Outcome, Parts, is_loaded_instance


def holds(array: Any) -> bool:
    return is_loaded_instance(
        array, "spectral_cube.base_class", "MaskableArrayMixinClass"
    )


def take_apart(array: Any) -> Parts:
    units = astropy.carried(array.unit)
    if issubclass(type(array), np.ndarray):  # whose mask is true where values are good
        values, good = np.asarray(array), array.mask
        is_plain = good is np.ma.nomask or not isinstance(good, np.ndarray)
        return Parts(values, units, None if is_plain else ~good)
    mask = None if array.mask is None else ~np.asarray(array.get_mask_array())
    return Parts(np.asarray(array.unitless_filled_data[...]), units, mask)


def put_together(array: Any, inner: Any, outcome: Outcome) -> Any:
    if not outcome.keeps_kind:
        return inner
    values, unit = np.ma.getdata(inner), astropy.unit_for(outcome)
    if not issubclass(type(array), np.ndarray):
        return array._new_cube_with(data=values, unit=unit)
    # The constructors of slices and spectra fail on one that has no beam.
    result = array.astype(values.dtype)
    np.asarray(result)[...] = values
    result._set_unit(unit)
    result._meta = {**array.meta, "BUNIT": str(unit)}
    return result
