"""Reads the facts that a route may need, and brings them to SI units."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from .. import _errors
from .._binding import core
from .._strings.messages import in_context, quoted, unit_error
from .._strings.options import Options
from .._strings.reading.candidates import Reading, find_candidates
from .measure import Measure, check_positive, measure_of
from .powers import Powers
from .program import Value
from .quantity import LENGTH, TIME, Quantity, quantity_of
from .route import Given
from .steps import air, doppler, spectral
from .steps.detector import is_detected

Settings = tuple[int, tuple[tuple[str, str], ...]]  # flags and aliases, as a key

_ANGLE, _SOLID_ANGLE = Powers(rad=1), Powers(rad=2)
_GAUSSIAN = math.pi / (4 * math.log(2))
_DEFAULT_SETTINGS: Settings = (core.LENIENT | core.CODATA2022, ())


class Example(NamedTuple):
    value: str
    meaning: str
    fits: Callable[[Quantity], object] | None = None  # whether a unit suits the fact
    may_be_bare: bool = False


def _is_place(unit: Quantity) -> bool:
    place = spectral.place_of(unit)
    return place is not None and not any(move.assumes for move in place.moves)


def _one_of(*dims: Powers) -> Callable[[Quantity], bool]:
    return lambda unit: unit.dims in dims


def _is_flux(unit: Quantity) -> object:
    return unit.radiation or is_detected(unit.dims) or "maggy" in unit.dims


EXAMPLES = {
    "at": Example('"230.538 GHz"', "a frequency or wavelength", _is_place),
    "rest": Example(
        '"1420.405752 MHz"', "the line's frequency or wavelength", _is_place
    ),
    "doppler": Example('"radio"', '"radio", "optical" or "relativistic"'),
    "beam": Example(
        '"1.5 arcsec"',
        "a Beam, a width or a solid angle",
        _one_of(_ANGLE, _SOLID_ANGLE),
    ),
    "pixel": Example(
        '"0.2 arcsec"', "its side or its solid angle", _one_of(_ANGLE, _SOLID_ANGLE)
    ),
    "zero_point": Example(
        '"3631 Jy"', "the flux of magnitude 0, or the magnitude of 1", _is_flux, True
    ),
    "softening": Example("1.2e-10", "b of asinh magnitudes", _one_of(), True),
    "gain": Example(
        "2.5", "electrons for one count", _one_of(Powers(electron=1, count=-1)), True
    ),
    "exposure": Example('"300 s"', "a time", _one_of(TIME)),
    "sensitivity": Example(
        '"1.2e-19 erg/s/cm2/Angstrom"',
        "the flux density that gives one detected unit a second",
        lambda unit: unit.radiation,
    ),
    "distance": Example('"16.5 Mpc"', "a length", _one_of(LENGTH)),
    "h": Example("0.7", "H0 over 100 km/s/Mpc", _one_of(), True),
    "t_cmb": Example('"2.7255 K"', "a temperature", _one_of(Powers(K=1))),
}
CHOICES = {
    "doppler": tuple(doppler.CONVENTIONS),
    "refraction": tuple(air.REFRACTIONS),
    "assume": ("thermal", "mass-energy", "parallax", "radian"),
}
NAMES = frozenset(EXAMPLES) | frozenset(CHOICES)


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Beam:
    """A Gaussian beam, by its full widths at half maximum.

    Parameters
    ----------
    major, minor : str, (values, unit) or quantity
        Angles, such as ``"1.2 arcsec"``; arrays give a beam for each channel. Without
        `minor`, the beam is circular.
    """

    __module__ = "pywcsunits"

    _widths: tuple[Measure, Measure]

    def __init__(self, major: Any, minor: Any = None) -> None:
        first = measure_of("major", major)
        widths = first, first if minor is None else measure_of("minor", minor)
        shapes = {np.shape(width.values) for width in widths} - {()}
        if len(shapes) > 1:
            raise ValueError(f"major and minor differ in shape: {sorted(shapes)}")
        for width in widths:
            _require_unit("beam", width)
            check_positive("a beam's width", width.values, width)
            if (
                unit_of_fact("beam", width.unit, _DEFAULT_SETTINGS).quantity.dims
                != _ANGLE
            ):
                raise _unsuitable("a beam's width", width.unit, "an angle")
        vars(self)["_widths"] = widths

    @property
    def major(self) -> tuple[Value, str]:
        """The values and their unit."""
        return self._widths[0].values, self._widths[0].unit

    @property
    def minor(self) -> tuple[Value, str]:
        """The values and their unit."""
        return self._widths[1].values, self._widths[1].unit

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Beam) and all(
            a.unit == b.unit and np.array_equal(a.values, b.values, equal_nan=True)
            for a, b in zip(self._widths, other._widths, strict=True)
        )

    def __hash__(self) -> int:
        return hash((self._widths[0].unit, np.shape(self._widths[0].values)))

    def __repr__(self) -> str:
        return "Beam({!r}, {!r})".format(*map(str, self._widths))

    def __str__(self) -> str:
        return " by ".join(map(str, self._widths))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.major, self.minor)


class FactUnit(NamedTuple):
    quantity: Quantity
    warning: str
    place: spectral.Place | None
    hertz: float


def options_of(settings: Settings) -> Options:
    return Options.from_flags(settings[0], dict(settings[1]))


@lru_cache(maxsize=256)
def unit_of_fact(name: str, text: str, settings: Settings) -> FactUnit:
    """A fact's unit is read leniently in any dialect: it may come from a package."""
    flags = settings[0] & ~core.FITS | core.LENIENT
    options, fits = options_of((flags, settings[1])), EXAMPLES[name].fits
    assert fits is not None
    with in_context(f"the unit of {name}"):
        candidates = find_candidates(text, options)
        suiting = [
            (reading, unit)
            for reading in (candidates.standard, *candidates.alternatives)
            if isinstance(reading, Reading)
            and (unit := quantity_of(reading, options.extended_flags, little_h=False))
            and fits(unit)
        ]
        if not suiting or (suiting[0][0].guesses and len({u for _, u in suiting}) > 1):
            candidates.require_standard()
            suiting = []
    if not suiting:
        raise _unsuitable(name, text, EXAMPLES[name].meaning)
    (reading, unit), place = suiting[0], spectral.place_of(suiting[0][1])
    guess = f"the unit of {name}, {quoted(text)}, is read as {quoted(reading.name)}"
    return FactUnit(
        unit, guess * bool(reading.guesses), place, place.hertz if place else 0
    )


def _unsuitable(name: str, unit: str, meaning: str) -> Exception:
    reason = f"{name} must be {meaning}, and cannot be in {quoted(unit)}"
    return unit_error(_errors.INCOMPATIBLE_UNITS, reason, unit)


def _require_unit(name: str, measure: Measure) -> None:
    if not measure.unit:
        raise TypeError(
            f"{name} needs a unit, as in {name}={EXAMPLES[name].value} or "
            f"{name}=(values, unit); it is the bare {measure}"
        )


def checked_facts(facts: Mapping[str, Any]) -> dict[str, Any]:
    """Return private copies: a Measure, a Beam, or the name of a choice."""
    checked: dict[str, Any] = {}
    for name, fact in facts.items():
        if fact is None:
            continue
        if name == "assume":
            names = (
                fact
                if isinstance(fact, Iterable) and not isinstance(fact, str)
                else [fact]
            )
            checked[name] = tuple(sorted({_choice(name, each) for each in names}))
        elif name in CHOICES:
            checked[name] = _choice(name, fact)
        elif name == "beam" and isinstance(fact, Beam):
            checked[name] = fact
        elif (
            name == "beam"
            and isinstance(fact, (tuple, list))
            and fact
            and isinstance(fact[0], str)
        ):
            raise TypeError("a beam of two widths is given as Beam(major, minor)")
        else:
            checked[name] = measure = measure_of(name, fact)
            if not EXAMPLES[name].may_be_bare:
                _require_unit(name, measure)
            elif not (measure.unit or name == "gain" or type(measure.values) is float):
                raise TypeError(f"a bare {name} must be one number, not an array")
    return checked


def _choice(name: str, value: object) -> str:
    if not isinstance(value, str) or value not in CHOICES[name]:
        names = ", ".join(f'"{choice}"' for choice in CHOICES[name])
        raise ValueError(f"{name} must be one of {names}, not {value!r}")
    return value


def given_of(facts: Mapping[str, Any], from_header: bool = False) -> Given:
    sensitivity, zero_point = facts.get("sensitivity"), facts.get("zero_point")
    return Given(
        frozenset(facts),
        frozenset(facts.get("assume", ())),
        facts.get("doppler"),
        facts.get("refraction", "morton2000"),
        sensitivity.unit if sensitivity else None,
        (zero_point.unit or None) if zero_point else None,
        from_header,
    )


def arrays_of(fact: object) -> list[Any]:
    measures = fact._widths if isinstance(fact, Beam) else [fact]
    return [
        m.values for m in measures if type(m) is Measure and type(m.values) is not float
    ]


def in_si(name: str, fact: Any, settings: Settings, refraction: str) -> tuple[Any, str]:
    """Return a fact as the steps take it, and any warning about its unit."""
    if isinstance(fact, Beam):
        (a, first), (b, second) = fact._widths
        sizes = (
            unit_of_fact(name, unit, settings).quantity.size for unit in (first, second)
        )
        return a * b * (_GAUSSIAN * math.prod(sizes)), ""
    values = fact.values
    if not fact.unit:
        if name != "zero_point":
            check_positive(name, values, fact)
        elif not math.isfinite(values):
            raise ValueError(f"zero_point must be finite, not {values}")
        return values, ""

    unit, warning, place, hertz = unit_of_fact(name, fact.unit, settings)
    if unit.function:
        values = (10.0 if unit.function == "log" else math.e) ** values
    check_positive(name, values, fact)
    if place and name in ("at", "rest"):
        if place.is_air:
            to_vacuum = air.instruction(refraction, place.size, to_air=False)
            vacuum = core.Program([to_vacuum]).run(np.asarray(values))
            values = vacuum if vacuum.ndim else float(vacuum)
        if name == "rest":
            return (values, place.sense, hertz), warning
        return hertz * values if place.sense > 0 else hertz / values, warning
    values = values * unit.size
    if unit.dims == _ANGLE:
        values = values * values * (_GAUSSIAN if name == "beam" else 1.0)
    return values, warning
