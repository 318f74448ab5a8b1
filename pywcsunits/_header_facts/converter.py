"""Makes a PhysicalConverter with the facts of a header."""

import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from .. import _errors
from .._binding.core import as_text
from .._errors import MissingFactError, UnitWarning
from .._physics.converter import PhysicalConverter, settings_of, split_keywords
from .._physics.facts import Beam, checked_facts, given_of
from .._physics.measure import Measure
from .._physics.planner import Plan, find_plan, missing_facts
from .._strings.messages import quoted, unit_error
from ..wcs._linear import checked_key
from . import beam, photometry, pixel, spectrum
from .cards import Cards, Found

_KEYWORDS = {
    "at": "spectral axis, RESTFRQ or PHOTPLAM",
    "rest": "RESTFRQ or RESTWAV",
    "doppler": "velocity in a CTYPE, or VELDEF",
    "beam": "BMAJ and BMIN, BEAMS table or AIPS beam in HISTORY",
    "pixel": "celestial axes with a CDELT or CD, or PIXAR_SR",
    "sensitivity": "PHOTFLAM or PHOTFNU",
    "exposure": "EXPTIME or XPOSURE",
    "gain": "GAIN",
}


def survey(
    cards: Cards, want: str, given: Mapping[str, Any], beams: Any = None
) -> dict[str, Found]:
    """Return the facts that the header has, but for those that are given."""
    finders: dict[str, Callable[[], Found | None]] = {
        "at": lambda: spectrum.at(cards, given),
        "rest": lambda: spectrum.rest(cards),
        "doppler": lambda: spectrum.doppler(cards),
        "beam": lambda: beam.beam(cards, beams),
        "pixel": lambda: pixel.pixel(cards),
        "sensitivity": lambda: photometry.sensitivity(cards, want),
        "exposure": lambda: photometry.exposure(cards),
        "gain": lambda: photometry.gain(cards),
    }
    overruled = {*given, *["sensitivity"] * ("zero_point" in given)}
    found = {}
    for name in (name for name in finders if name not in overruled):
        try:
            if fact := finders[name]():
                found[name] = fact
        except (ValueError, ArithmeticError) as error:
            found[name] = Found(None, "", problem=str(error))
    return found


def build(
    cards: Cards,
    units: tuple[str, str],
    axis: int | None,
    given: Mapping[str, Any],
    options: Mapping[str, Any],
    found: Mapping[str, Found],
    cls: type[PhysicalConverter] = PhysicalConverter,
) -> tuple[PhysicalConverter, list[str]]:
    """Return the converter and its warnings. `given` holds checked facts."""
    sound = checked_facts({name: fact.value for name, fact in found.items()})
    plan = _plan(cards, units, {**sound, **given}, options, found)
    needed = {name: found[name] for name in found if name in plan.route.needs}
    for name, fact in needed.items():
        if fact.lacks:
            raise _with_keywords(missing_facts(*units, [fact.lacks]), cards)
        if fact.problem:
            raise ValueError(f"{name} cannot be had from the header: {fact.problem}")
    if axis is None and any(
        np.ndim(getattr(f, "values", 0)) == 1 or isinstance(f, Beam)
        for f in given.values()
    ):
        spectral = spectrum.find_spectral_axis(cards)
        axis = spectral and -spectral.number
    facts, axis = _along_one_axis({name: sound[name] for name in needed}, axis)
    sources = {name: fact.source for name, fact in needed.items()}
    converter, doubts = cls._quietly(
        units, axis, {**facts, **given}, options, sources, from_header=True
    )
    return converter, doubts + [
        fact.warning for fact in needed.values() if fact.warning
    ]


def _plan(
    cards: Cards,
    units: tuple[str, str],
    facts: Mapping[str, Any],
    options: Mapping[str, Any],
    found: Mapping[str, Found],
) -> Plan:
    settings, given = settings_of(options), given_of(facts, from_header=True)
    given = given._replace(names=given.names.union(found))
    try:
        with_pixel = find_plan(
            *units, settings, given._replace(names=given.names | {"pixel"})
        )
        if "beam" in found and any(move.warning for move in with_pixel.route.moves):
            reason = (
                f"{quoted(units[0])} to {quoted(units[1])} has a flux that may be per "
                "beam or per pixel, since the header has a beam"
            )
            advice = 'Say which, as in have="Jy/beam" (--have), or in the wanted unit.'
            raise unit_error(
                _errors.INCOMPATIBLE_UNITS, reason, units[0], advice=advice
            )
    except MissingFactError:
        pass
    try:
        return find_plan(*units, settings, given)
    except MissingFactError as error:
        raise _with_keywords(error, cards) from None


def _with_keywords(error: MissingFactError, cards: Cards) -> MissingFactError:
    lines = []
    for name in error.facts:
        give = f"give {name}= (--{name.replace('_', '-')})"
        if name == "zero_point":
            there = [k for k in photometry.ZERO_POINTS if cards.get(k) is not None]
            lines += [
                f"{k} = {quoted(str(cards.get(k)))} is not used, since it may or may "
                "not include the exposure."
                for k in there
            ]
        lacking = _KEYWORDS.get(name)
        lines.append(
            f"The header has no {lacking}: {give}."
            if lacking
            else f"No header says it: {give}."
        )
    return error._with_advice("\n".join(lines))


def _along_one_axis(
    facts: dict[str, Any], axis: int | None
) -> tuple[dict[str, Any], int | None]:
    """Make arrays 1-D where they can be, so that data without a Stokes axis fit too."""

    def flattened(measure: tuple[Any, str]) -> Measure:
        nonlocal axis
        values, shape = measure[0], np.shape(measure[0])
        long = [n - len(shape) for n, length in enumerate(shape) if length != 1]
        if len(long) == 1 and axis in (None, long[0], long[0] + len(shape)):
            values, axis = values.ravel(), long[0]
        return Measure(values, measure[1])

    for name, fact in facts.items():
        if isinstance(fact, Beam):
            facts[name] = Beam(flattened(fact.major), flattened(fact.minor))
        elif isinstance(fact, Measure):
            facts[name] = flattened(fact)
    return facts, axis


def converter_from_header(
    cls: type[PhysicalConverter],
    header: Any,
    want: Any,
    have: Any,
    key: str,
    beams: Any,
    keywords: dict[str, Any],
) -> PhysicalConverter:
    cards, axis = Cards(header, checked_key(key).strip()), keywords.pop("axis", None)
    facts, options = split_keywords("from_header", keywords)
    stated = cards.own("BUNIT") if have is None else have
    if have is None and not (isinstance(stated, (str, bytes)) and stated.strip()):
        raise ValueError("the header has no BUNIT: give have=")
    units, given = (as_text(stated).strip(), as_text(want)), checked_facts(facts)
    found = survey(cards, units[1], given, beams)
    converter, doubts = build(cards, units, axis, given, options, found, cls)
    for doubt in doubts:
        warnings.warn(doubt, UnitWarning, stacklevel=3)
    return converter
