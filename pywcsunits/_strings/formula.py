"""A conversion as a formula in x."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._binding.core import UnitConverter

# Each function and its derivative.
_FUNCTIONS: dict[str | None, tuple[Any, Any]] = {
    None: (np.positive, np.ones_like),
    "log": (np.log10, lambda x: 1 / (x * math.log(10))),
    "ln": (np.log, np.reciprocal),
    "exp": (np.exp, np.exp),
    "exp10": (lambda x: 10**x, lambda x: 10**x * math.log(10)),
}


def is_linear(converter: UnitConverter) -> bool:
    return converter.power == 1 and not (converter.before or converter.after)


def slope(converter: UnitConverter, x: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the derivative of a conversion, and NaN where its result is NaN."""
    before, before_slope = _FUNCTIONS[converter.before]
    after, after_slope = _FUNCTIONS[converter.after]
    inner, power = converter.scale * before(x) + converter.offset, converter.power
    result = after_slope(inner**power) * power * inner ** (power - 1)
    result *= converter.scale * before_slope(x)
    return np.where(np.isnan(after(inner**power)), np.nan, result)


def write_formula(converter: UnitConverter, exact: bool = False) -> str:
    terms = converter.scale, converter.offset, converter.power
    return write_terms(*terms, converter.before, converter.after, exact)


def write_terms(
    scale: float,
    offset: float,
    power: float,
    before: str | None,
    after: str | None,
    exact: bool,
) -> str:
    """Return the formula as pywcs prints it: with 12 digits, unless `exact`."""

    def number(value: float) -> str:
        return repr(value).removesuffix(".0") if exact else f"{value:.12g}"

    text = f"{before}(x)" if before else "x"
    if scale != 1:
        text += f"*{number(scale)}"
    if offset != 0:
        text += f" + {number(offset)}"
    text = f"({text})"
    if power != 1:
        text += f" ** {number(power)}"
    if after:
        text = after + (text if power == 1 else f"({text})")
    return text
