"""The meaning of one unit string."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from . import _core
from ._options import Options

# In the order of pwu_dimension.
BASE_UNITS = (
    *("kg", "m", "s", "A", "K", "mol", "cd", "rad", "count"),
    *("pixel", "voxel", "bin", "beam", "bit", "mag", "Sun", "Crab"),
)


class Dimensions(Mapping[str, Fraction]):
    """A read-only, hashable mapping from base units to their exponents."""

    __slots__ = ("_exponents",)

    def __init__(self, exponents: Mapping[str, Fraction]) -> None:
        self._exponents = dict(exponents)

    def __getitem__(self, name: str) -> Fraction:
        return self._exponents[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._exponents)

    def __len__(self) -> int:
        return len(self._exponents)

    def __hash__(self) -> int:
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return Dimensions, (self._exponents,)

    def __repr__(self) -> str:
        return "{" + ", ".join(f"{name!r}: {n}" for name, n in self.items()) + "}"


@dataclass(frozen=True)
class Unit:
    """What `parse` returns: ``function(scale * base units ** dimensions)``.

    Attributes
    ----------
    scale : float
        The size in SI base units.
    dimensions : mapping of str to Fraction
        The exponents that are not 0, by base unit (``"kg"``, ``"beam"``) or by
        opaque factor (``"sin(deg)"``).
    function : {"log", "ln", "exp", None}
        The function that spans the whole string.
    """

    __module__ = "pywcsunits"

    scale: float
    dimensions: Mapping[str, Fraction]
    function: str | None = None


def read_dimensions(text: str, flags: int) -> tuple[str | None, Dimensions]:
    """Return the spanning function and the dimensions of a string for the core."""
    function, factors = _core.read_factors(text, flags)
    exponents = {
        BASE_UNITS[name]
        if isinstance(name, int)
        else _core.translate_text(name, flags): Fraction(top, bottom)
        for name, top, bottom in factors
    }
    return function, Dimensions(exponents)


def parse(spec: str | bytes, **options: Any) -> Unit:
    """Read one unit string; `options` are those of `UnitConverter`."""
    text, flags = _core.as_text(spec), Options.from_keywords(**options).flags
    function, dimensions = read_dimensions(text, flags)
    return Unit(_core.read_scale(text, flags), dimensions, function)
