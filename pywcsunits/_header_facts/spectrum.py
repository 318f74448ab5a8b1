"""Where in the spectrum a header's pixels lie."""

import warnings
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .._containers.points import Floats
from .._errors import MissingFactError
from .._physics.converter import PhysicalConverter
from .._physics.facts import checked_facts
from .._physics.measure import Measure
from .._strings.messages import quoted
from ..wcs import _iraf
from ..wcs._axis_units import unit_elsewhere
from ..wcs._rest import find_rest
from ..wcs._spectral import (
    BASIC_UNITS,
    SpectralType,
    convention_of_veldef,
    spectral_type,
    value_and_slope,
)
from .cards import Cards, Found


class SpectralAxis(NamedTuple):
    number: int  # as in CTYPE3
    kind: SpectralType


def find_spectral_axis(cards: Cards) -> SpectralAxis | None:
    found = []
    for number in range(1, cards.coordinates.naxes + 1) if cards.coordinates else ():
        ctype = cards.axis("CTYPE", number, "")
        unit = cards.axis("CUNIT", number, "")
        unit = unit or unit_elsewhere(cards.own, number, cards.key, ctype)[0]
        if kind := spectral_type(ctype, unit, cards.get):
            found.append(SpectralAxis(number, kind))
    if len(found) > 1:
        raise ValueError(
            f"axes {found[0].number} and {found[1].number} both are spectral"
        )
    return found[0] if found else None


def rest(cards: Cards) -> Found | None:
    found = find_rest(cards.own, cards.key) or find_rest(cards.get, cards.key)
    return found and Found(found[:2], found[2])


def doppler(cards: Cards) -> Found | None:
    axis = find_spectral_axis(cards)
    if axis and axis.kind.convention:
        return Found(axis.kind.convention, f"CTYPE{axis.number}{cards.key}")
    convention = convention_of_veldef(cards.get("VELDEF"))
    return Found(convention, "VELDEF") if convention else None


def at(cards: Cards, given: Mapping[str, Any]) -> Found | None:
    axis = find_spectral_axis(cards)
    if axis is None:
        pivot = cards.positive("PHOTPLAM")
        line = Found(given["rest"], "rest=") if "rest" in given else rest(cards)
        return line or (Found((pivot, "Angstrom"), "PHOTPLAM") if pivot else None)

    (number, kind), doubts = axis, []
    ctype = cards.axis("CTYPE", number, "")
    source = f"axis {number}{cards.key}" + f", {quoted(ctype)}" * bool(ctype)
    if kind.is_default_unit and kind.name != "FREQ":
        doubts.append(
            f"{source} has no CUNIT; taking {kind.unit}, the standard's default"
        )
    if not kind.name and "doppler" not in given:
        doubts.append(f"{source} has no VELREF; taking its velocities for radio ones")
    kind = kind.settled(given.get("doppler", "radio"))
    offsets, crval = _offsets(cards, number), cards.axis("CRVAL", number, 0.0)
    if not cards.key and _iraf.has_function(cards.own, number):
        raise ValueError(f"{source} has IRAF coefficients, which we do not evaluate")
    if not cards.key and _iraf.is_logarithmic(cards.own, number):
        crval, offsets, source = 0.0, 10 ** (crval + offsets), f"{source}, DC-FLAG"
    elif kind.sampling not in (*BASIC_UNITS, "LOG"):
        kind, crval, offsets = _through_astropy(cards, axis)
    facts = {name: given[name] for name in ("rest", "refraction") if name in given}
    try:
        values = places(kind, crval, offsets, facts)
    except MissingFactError:
        if (line := rest(cards)) is None:
            return Found(None, source, lacks="rest")
        values = places(kind, crval, offsets, {**facts, "rest": line.value})
        source += f", {line.source}"
    return Found(values, source, "; ".join(doubts))


def _converter(have: str, want: str, facts: Mapping[str, Any]) -> PhysicalConverter:
    return PhysicalConverter._quietly((have, want), None, checked_facts(facts), {}, {})[
        0
    ]


def in_hertz(measure: Measure, facts: Mapping[str, Any]) -> Any:
    with np.errstate(all="ignore"):
        return _converter(measure.unit, "Hz", facts).convert(measure.values)


def places(
    kind: SpectralType, crval: Any, offsets: Any, facts: Mapping[str, Any]
) -> Measure:
    """Return the frequencies or wavelengths at these intermediate world coordinates."""
    unit = kind.marked_unit
    if kind.sampling == "LOG":
        values = crval * np.exp(offsets / crval)
    elif kind.is_linear:
        values = crval + offsets
    else:
        start, step = value_and_slope(
            _converter(unit, BASIC_UNITS[kind.sampling], facts), crval
        )
        values, unit = start + step * offsets, BASIC_UNITS[kind.sampling]
    if kind.sampling == "V" or (kind.convention and unit == kind.marked_unit):
        values, unit = in_hertz(Measure(values, unit), facts), "Hz"
    return usable(values, unit.removesuffix(" (vacuum)"))


def usable(values: Any, unit: str) -> Measure:
    """A channel that is padding, or lies beyond the spectrum, has no frequency."""
    array = np.array(values, float)
    if array.size == 1 and np.isfinite(array).all():
        return Measure(array.item(), unit)
    if not unit.startswith(("log", "ln")):
        array[~np.isfinite(array) | (array <= 0)] = np.nan
    return Measure(array, unit)


def _pixels(cards: Cards, number: int) -> list[Floats]:
    """Return the pixel numbers on each axis, in shapes that broadcast with the data."""
    if cards.lengths is None:
        raise ValueError(f"the header has a spectral axis, but no NAXIS{number}")
    count, pixels = len(cards.lengths), []
    for j, weight in enumerate(cards.weights(number)):
        length = cards.lengths[j] if weight and j < count else 1
        shape = [length if n == count - 1 - j else 1 for n in range(count)]
        pixels.append(np.arange(1.0, length + 1).reshape(shape))
    return pixels


def _offsets(cards: Cards, number: int) -> Any:
    terms = zip(cards.weights(number), _pixels(cards, number), strict=True)
    return sum(
        w * (p - cards.axis("CRPIX", j + 1, 0.0)) for j, (w, p) in enumerate(terms)
    )


def _through_astropy(
    cards: Cards, axis: SpectralAxis
) -> tuple[SpectralType, float, Floats]:
    """Return a linear axis with the values of a look-up table or of a grism."""
    if axis.kind.sampling not in ("TAB", "GRI", "GRA"):
        raise ValueError(f"we do not know the algorithm {quoted(axis.kind.sampling)}")
    try:
        from astropy.wcs import WCS

        with warnings.catch_warnings(), cards.with_astropy() as (header, file):
            warnings.simplefilter("ignore")
            wcs = WCS(header, file, key=cards.key or " ")
            pixels = np.broadcast_arrays(*_pixels(cards, axis.number))
            world = wcs.wcs_pix2world(np.stack(pixels, -1).reshape(-1, len(pixels)), 1)
    except Exception as error:  # astropy raises all manner of classes
        reason = f"astropy.wcs cannot evaluate axis {axis.number}: {error}"
        raise ValueError(" ".join(reason.split())) from None
    unit = wcs.wcs.cunit[axis.number - 1].to_string("fits")
    kind = spectral_type(axis.kind.name, unit or axis.kind.unit, cards.get)
    assert kind is not None
    return kind, 0.0, world[:, axis.number - 1].reshape(pixels[0].shape)
