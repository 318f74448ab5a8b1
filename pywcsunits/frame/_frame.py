"""A coordinate system: its axes, its domain, and the ways to another."""

import dataclasses
import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._binding.core import UnitConverter
from .._containers.points import Arguments, Floats, axis_index
from .._errors import UnitError
from .._strings.messages import in_context, quoted
from ._axis import Axis, check_digits, check_text
from ._formatting import format_value, read_value, read_values
from ._geometry import Geometry
from ._mapping import Mapping
from ._relabel import relabel


@dataclass(frozen=True, init=False)
class Frame(Geometry):
    """An immutable Cartesian coordinate system.

    Parameters
    ----------
    axes : int or sequence of Axis
        The axes, or how many default ones.
    title : str, optional
        By default, "2-d coordinate system" or the like.
    domain : str
        The physical space. It is put in upper case, and loses its blanks.
    digits : int
        The significant digits shown for axes that set none.
    active_units : bool
        Whether a mapping to this frame converts units.
    system : {"Cartesian"}
    epoch, obs_lon, obs_lat : float
        A year, and the observer's place in degrees. They are only carried.
    """

    axes: tuple[Axis, ...]  # with every default filled in
    title: str
    domain: str
    digits: int
    active_units: bool
    system: str
    epoch: float
    obs_lon: float
    obs_lat: float
    # As given, since the defaults change with the number and order of the axes.
    _axes: tuple[Axis, ...] = dataclasses.field(repr=False, compare=False)
    _title: str | None = dataclasses.field(repr=False, compare=False)

    def __init__(
        self,
        axes: int | Iterable[Axis],
        title: str | None = None,
        domain: str = "",
        digits: int = 7,
        active_units: bool = False,
        system: str = "Cartesian",
        epoch: float = 2000.0,
        obs_lon: float = 0.0,
        obs_lat: float = 0.0,
    ) -> None:
        given = _checked_axes(axes)
        check_text("title", title, optional=True)
        check_text("domain", domain)
        check_digits(digits)
        if not isinstance(system, str) or system.lower() != "cartesian":
            raise ValueError(f'system must be "Cartesian", not {system!r}')
        domain = "".join(domain.split()).upper()
        vars(self).update(
            axes=tuple(
                _with_defaults(axis, i, domain, digits) for i, axis in enumerate(given)
            ),
            title=f"{len(given)}-d coordinate system" if title is None else title,
            domain=domain,
            digits=digits,
            active_units=bool(active_units),
            system="Cartesian",
            epoch=_checked_number("epoch", epoch),
            obs_lon=_checked_number("obs_lon", obs_lon),
            obs_lat=_checked_number("obs_lat", obs_lat, limit=90),
            _axes=given,
            _title=title,
        )

    @property
    def _units(self) -> tuple[str, ...]:
        return tuple(axis.unit for axis in self.axes)

    def replace(self, **changes: Any) -> "Frame":
        """Return a frame with some of the constructor's arguments changed."""
        public = {name: value for name, value in vars(self).items() if name[0] != "_"}
        return type(self)(
            **{**public, "axes": self._axes, "title": self._title, **changes}
        )

    def with_unit(self, axis: int, unit: str) -> "Frame":
        """Return a frame with another unit on one axis.

        If units are active, the label and symbol follow: Frequency becomes
        log(Frequency) when Hz becomes log(Hz).
        """
        index = axis_index(axis, self.naxes)
        old = self._axes[index]
        new = dataclasses.replace(old, unit=unit)
        if self.active_units:
            with suppress(UnitError):  # an unrelated unit leaves the names alone
                converter = _converter(old.unit, unit)
                label, symbol = (
                    name and relabel(name, converter)
                    for name in (old.label, old.symbol)
                )
                new = dataclasses.replace(new, label=label, symbol=symbol)
        return self.replace(axes=[*self._axes[:index], new, *self._axes[index + 1 :]])

    def format(self, axis: int, value: float) -> str:
        """Write one value as its axis shows it. NaN is "<bad>"."""
        shown = self.axes[axis_index(axis, self.naxes)]
        number = Arguments().floats(value, "value", [shown.unit])
        if number.ndim:
            raise ValueError(f"value must be one number, not of shape {number.shape}")
        assert shown.format is not None
        assert shown.digits is not None
        return format_value(float(number), shown.format, shown.digits)

    def unformat(self, axis: int, text: str) -> tuple[float, int]:
        """Read one value from the start of `text`.

        Returns it and the number of characters read, with the white space around
        it; NaN and 0 if there is none. Check that number: "1.5r6" reads as 1.5.
        """
        axis_index(axis, self.naxes)
        return read_value(text)

    def read_position(self, text: str) -> Floats:
        """Read a value for each axis, and refuse anything else.

        White space, a sign, or one character like "," or "/" separates values.
        """
        return np.array(read_values(text, self.naxes))

    def norm(self, points: ArrayLike) -> Floats:
        """Return a copy of the points, which a Cartesian frame need not wrap."""
        given = Arguments()
        return given.result(given.points(points, "points", self._units).copy())

    def permute(self, order: Sequence[int]) -> "Frame":
        """Return a frame whose axis i is this one's axis ``order[i]``."""
        indices = [axis_index(axis, self.naxes) for axis in order]
        if sorted(indices) != list(range(self.naxes)):
            raise ValueError(
                f"order must name each of the {self.naxes} axes once, not {order!r}"
            )
        # A default name moves with its axis.
        named = [
            dataclasses.replace(given, label=shown.label, symbol=shown.symbol)
            for given, shown in zip(self._axes, self.axes, strict=True)
        ]
        return self.replace(axes=[named[index] for index in indices])

    def pick(self, axes: Iterable[int | None]) -> "tuple[Frame, Mapping]":
        """Return a frame of some axes, and the mapping to it. None adds a new axis."""
        indices = [
            None if axis is None else axis_index(axis, self.naxes) for axis in axes
        ]
        for index in indices:
            if index is not None and indices.count(index) > 1:
                raise ValueError(f"axis {index} is picked more than once")
        frame = self.replace(
            axes=[Axis() if i is None else self._axes[i] for i in indices]
        )
        steps = tuple((index, None) for index in indices)
        return frame, Mapping(self.naxes, steps, self._units, frame._units)

    def mapping_to(self, other: "Frame") -> Mapping:
        """Return the mapping to another frame of the same domain.

        It converts units if those of `other` are active, and else changes nothing.
        """
        if not isinstance(other, Frame):
            raise TypeError(f"other must be a Frame, not {type(other).__name__}")
        if self.domain != other.domain:
            raise ValueError(
                f"the domains differ: {quoted(self.domain)} and {quoted(other.domain)}"
            )
        if self.naxes != other.naxes:
            raise ValueError(f"the frames have {self.naxes} and {other.naxes} axes")
        steps = []
        for index, (source, target) in enumerate(
            zip(self.axes, other.axes, strict=True)
        ):
            converts = other.active_units and source.unit != target.unit
            with in_context(f"on axis {index}"):
                steps.append(
                    (index, _converter(source.unit, target.unit) if converts else None)
                )
        return Mapping(self.naxes, tuple(steps), self._units, other._units)


def _converter(have: str, want: str) -> UnitConverter:
    return UnitConverter(have, want, dialect="lenient", nonlinear=True)


def _checked_axes(axes: Any) -> tuple[Axis, ...]:
    if isinstance(axes, Integral) and not isinstance(axes, bool):
        axes = [Axis()] * int(axes)
    given = tuple(axes) if isinstance(axes, Iterable) else (None,)
    if not all(isinstance(axis, Axis) for axis in given):
        raise TypeError(f"axes must be a count or a sequence of Axis, not {axes!r}")
    if not given:
        raise ValueError("axes must hold at least one axis")
    return given


def _checked_number(name: str, value: object, limit: float = math.inf) -> float:
    if not isinstance(value, Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    if not (math.isfinite(value) and abs(float(value)) <= limit):
        raise ValueError(f"{name} is out of range: {value}")
    return float(value)


def _with_defaults(axis: Axis, index: int, domain: str, digits: int) -> Axis:
    digits = axis.digits or digits
    return dataclasses.replace(
        axis,
        label=f"Axis {index + 1}" if axis.label is None else axis.label,
        symbol=f"{domain or 'x'}{index + 1}" if axis.symbol is None else axis.symbol,
        format=axis.format or f"%1.{digits}G",
        digits=digits,
    )
