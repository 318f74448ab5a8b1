"""Chooses the readings of two strings that conform, or says why none can be chosen."""

import itertools
from typing import NamedTuple

from .. import _core, _errors
from .._errors import UnitError
from .._messages import quoted, unit_error
from .._options import Options
from .aliases import Aliases
from .candidates import Candidates, Reading, check_aliases, find_candidates
from .core_text import find_stems, is_celsius, write_for_core
from .terms import CELSIUS, Call, bases, write

ZERO_CELSIUS = "27315e-2*K"

Formula = tuple[float, float, float, str | None, str | None]


class Settlement(NamedTuple):
    have: str
    want: str
    formula: Formula
    warning: str = ""


def strict_flags(specs: tuple[str, ...], options: Options) -> list[int]:
    """Return the flags under which the C parser may read the strings as they are."""
    aliases = Aliases(options.aliases)
    if any(len(spec) > _core.MAX_LENGTH or aliases.occur_in(spec) for spec in specs):
        return []
    dialects = [options.flags, options.flags | _core.FITS][: 1 + options.lenient]
    return [f for f in dialects if all(_core.is_readable(spec, f) for spec in specs)]


def settle(have: str, want: str, options: Options) -> Settlement:
    check_aliases(options)
    for flags in strict_flags((have, want), options):
        if formula := _core.try_conversion(have, want, flags):
            translate = _core.translate_text
            return Settlement(translate(have, flags), translate(want, flags), formula)

    sources, targets = find_candidates(have, options), find_candidates(want, options)
    pairs = list(itertools.product(_usable(sources), _usable(targets)))
    conforming = []
    for source, target in pairs:
        formula = _formula(source, target, options.extended_flags)
        if formula and not (source.guesses or target.guesses):
            return Settlement(name_of(source), name_of(target), formula)
        if formula:
            conforming.append((source, target, formula))
    if not conforming:
        raise _explain(
            have, want, sources.require_standard(), targets.require_standard(), options
        )

    conforming.sort(key=lambda found: len(found[0].guesses) + len(found[1].guesses))
    source, target, formula = conforming[0]
    for rival_source, rival_target, rival in conforming:
        if rival != formula:
            sources.require_standard()  # a word like MJY has a message of its own
            targets.require_standard()
            raise unit_error(
                _errors.UNSAFE_TRANSLATION,
                f"{quoted(have)} to {quoted(want)} may mean "
                f"{_describe(source, target)}, "
                f"or {_describe(rival_source, rival_target)}",
                have,
                advice="Write the units that are meant, or give them in aliases.",
            )
    warning = "; ".join(
        f"{quoted(spec)} is read as {quoted(name_of(reading))}, taking "
        + " and ".join(reading.guesses)
        for spec, reading in [(have, source), (want, target)]
        if reading.guesses
    )
    return Settlement(
        name_of(source),
        name_of(target),
        formula,
        warning + ". No other reading conforms.",
    )


def name_of(reading: Reading) -> str:
    return "-" * reading.negative + write(reading.product)


def _describe(source: Reading, target: Reading) -> str:
    return f"{quoted(name_of(source))} to {quoted(name_of(target))}"


def _usable(candidates: Candidates) -> list[Reading]:
    readings = (candidates.standard, *candidates.alternatives)
    return [reading for reading in readings if isinstance(reading, Reading)]


def _core_texts(source: Reading, target: Reading) -> tuple[str, str]:
    stems = find_stems([source.product, target.product])
    return write_for_core(source, stems), write_for_core(target, stems)


def _formula(source: Reading, target: Reading, flags: int) -> Formula | None:
    have, want = _core_texts(source, target)
    formula = _core.try_conversion(have, want, flags)
    if (
        formula is None
        or _misuses_celsius(source, have, flags)
        or _misuses_celsius(target, want, flags)
    ):
        return None
    shift = is_celsius(source.product) - is_celsius(target.product)
    if not (is_celsius(source.product) or is_celsius(target.product)):
        return formula
    zero = _core.try_conversion(ZERO_CELSIUS, want, flags)
    if zero is None or formula[1:] != (0, 1, None, None) or zero[1:] != formula[1:]:
        return None
    return formula[0], shift * zero[0], 1.0, None, None


def _misuses_celsius(reading: Reading, core_text: str, flags: int) -> bool:
    """Whether it is unclear if degC stands for a temperature or for a difference."""
    found = list(bases(reading.product))
    if CELSIUS not in found or is_celsius(reading.product):
        return False
    kelvin = _core.try_conversion(core_text, "K", flags & ~_core.NONLINEAR)
    return kelvin is not None or any(
        isinstance(base, Call) and CELSIUS in bases(base.argument) for base in found
    )


def _explain(
    have: str, want: str, source: Reading, target: Reading, options: Options
) -> UnitError:
    texts = _core_texts(source, target)
    error = _core.conversion_error(*texts, have, want, options.extended_flags)
    return error or unit_error(
        _errors.INCOMPATIBLE_FUNCTIONS,
        f"the zero of degC has no place between {quoted(have)} and {quoted(want)}",
        have,
        advice="Convert degC to K first.",
    )
