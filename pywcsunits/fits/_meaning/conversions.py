"""What is done to the numbers of a field, a block at a time."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from dataclasses import field as attribute
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._binding.core import Program, UnitConverter, program_of
from ..._physics.program import MULTIPLY
from ..._physics.slope import Propagation, is_linear, scaling_of
from ..._strings.formula import write_formula, write_terms
from .._format.fields import Decoding, Field, Where
from .._format.header import FitsError
from .._format.source import decode

Values = Callable[[Where], NDArray[np.float64]]


class Conversion(ABC):
    @property
    @abstractmethod
    def formula(self) -> str: ...

    @property
    def linear(self) -> tuple[float, float] | None:
        """The scale and offset, if one pair serves the whole field."""
        return None

    @property
    def is_proportional(self) -> bool:
        return self.linear is not None and self.linear[1] == 0

    @property
    def has_fixed_slope(self) -> bool:
        """Whether an uncertainty can follow without its values."""
        return self.linear is not None

    @property
    def is_identity(self) -> bool:
        return self.linear == (1, 0)

    @abstractmethod
    def apply(
        self, where: Where, stored: NDArray[Any], decoding: Decoding, out: NDArray[Any]
    ) -> None:
        """Convert real numbers."""

    def for_uncertainty(
        self, power: int, factor: float, values: Values
    ) -> "Conversion":
        """Return the conversion of `factor` times a power of the standard deviation."""
        raise FitsError("an uncertainty has no uncertainty")

    def limits(self, old: list[float]) -> list[float] | None:
        """Return what bounds on the old values become, if they tell."""
        if self.linear is None:
            return None
        scale, offset = self.linear
        return [value * scale + offset for value in old]

    def check(self, field: Field) -> None:
        if field.stored_type.kind == "c" and not self.is_proportional:
            raise FitsError(
                f"{field.title} is complex, so it can only be scaled, "
                f"and the conversion is {self.formula}"
            )

    def run(
        self, where: Where, stored: NDArray[Any], decoding: Decoding, out: NDArray[Any]
    ) -> None:
        if stored.dtype.kind == "c":
            self.apply(where, stored.real, decoding, out.real)
            self.apply(where, stored.imag, decoding._replace(zero=0), out.imag)
        else:
            self.apply(where, stored, decoding, out)


@dataclass(frozen=True)
class Programmed(Conversion):
    """A program of the C core, which may differ from block to block."""

    program_for: Callable[[Where], Program]
    sample: Program  # it has the same operations
    is_uniform: bool = False

    @property
    def formula(self) -> str:
        if self.linear:
            return write_terms(*self.linear, 1, None, None, exact=True)
        return "by a factor that varies" if self.is_proportional else "by these steps"

    @property
    def linear(self) -> tuple[float, float] | None:
        if not (self.is_uniform and self.has_fixed_slope):
            return None
        scale, offset = 1.0, 0.0
        for operation, k in self.sample.instructions:
            scale, offset = (
                (scale * k, offset * k)
                if operation == MULTIPLY
                else (scale, offset + k)
            )
        return scale, offset

    @property
    def has_fixed_slope(self) -> bool:
        return is_linear(self.sample)

    @property
    def is_proportional(self) -> bool:
        return all(each[0] == MULTIPLY for each in self.sample.instructions)

    def apply(
        self, where: Where, stored: NDArray[Any], decoding: Decoding, out: NDArray[Any]
    ) -> None:
        self.program_for(where).run_stored(stored, out, *decoding)

    def for_uncertainty(self, power: int, factor: float, values: Values) -> Conversion:
        if self.linear:
            return Scaling(_raised(self.linear[0], power, factor))
        if not self.has_fixed_slope:
            return _Propagation(self.program_for, power, factor, values)
        return Programmed(
            lambda where: scaling_of(self.program_for(where), power, factor),
            scaling_of(self.sample, 1),
        )

    def limits(self, old: list[float]) -> list[float] | None:
        if not self.is_uniform or (
            not self.linear and (min(old) <= 0 or len(old) == 1)
        ):
            return None  # it need not be monotonic between them
        with np.errstate(all="ignore"):
            return list(self.sample.run(np.array(old)).tolist())


@dataclass(frozen=True, init=False)
class Plain(Programmed):
    converter: UnitConverter = attribute(init=False)

    def __init__(self, converter: UnitConverter) -> None:
        program = program_of(converter)
        super().__init__(lambda _: program, program, is_uniform=True)
        vars(self)["converter"] = converter

    @property
    def formula(self) -> str:
        return write_formula(self.converter, exact=True)


@dataclass(frozen=True)
class Scaling(Conversion):
    scale: float

    @property
    def formula(self) -> str:
        factor = repr(float(self.scale)).removesuffix(".0")
        return "(x)" if self.is_identity else f"(x*{factor})"

    @property
    def linear(self) -> tuple[float, float]:
        return self.scale, 0

    def apply(
        self, where: Where, stored: NDArray[Any], decoding: Decoding, out: NDArray[Any]
    ) -> None:
        if decoding[:2] != (1, 0):
            stored, decoding = decode(stored, decoding), Decoding()
        decode(stored, decoding._replace(scale=self.scale), out)


@dataclass(frozen=True)
class RowScaling(Conversion):
    """For a column whose rows differ in their unit."""

    scales: NDArray[np.float64]
    offsets: NDArray[np.float64]

    @property
    def formula(self) -> str:
        return "(each row from its own unit)"

    @property
    def is_proportional(self) -> bool:
        return not self.offsets.any()

    @property
    def has_fixed_slope(self) -> bool:
        return True

    def apply(
        self, where: Where, stored: NDArray[Any], decoding: Decoding, out: NDArray[Any]
    ) -> None:
        rows = (where[0], *[np.newaxis] * (stored.ndim - 1))
        out[...] = decode(stored, decoding) * self.scales[rows] + self.offsets[rows]

    def for_uncertainty(self, power: int, factor: float, values: Values) -> Conversion:
        scales = factor * abs(self.scales) ** power
        return RowScaling(scales, np.zeros_like(scales))


@dataclass(frozen=True)
class _Propagation(Conversion):
    program_for: Callable[[Where], Program]
    power: int
    factor: float
    values: Values

    @property
    def formula(self) -> str:
        return (
            "(x*|slope|" + f"**{self.power}" * (self.power != 1) + ", to first order)"
        )

    def apply(
        self, where: Where, stored: NDArray[Any], decoding: Decoding, out: NDArray[Any]
    ) -> None:
        errors = decode(stored, decoding)
        errors *= self.factor
        Propagation(self.program_for(where), self.power, self.values(where)).run(
            errors, errors
        )
        out[...] = errors


def _raised(scale: float, power: int, factor: float) -> float:
    with np.errstate(all="ignore"):
        # Dividing keeps 1000**-2 as near to 1e-6 as a float can be.
        raised = np.float64(abs(scale)) ** abs(power)
        result = float(factor * raised if power > 0 else factor / raised)
    if not 0 < result < np.inf:
        raise FitsError("the factor of the uncertainty lies beyond float64")
    return result
