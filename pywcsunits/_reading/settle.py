"""Chooses the readings of two strings that conform, or says why none can be chosen."""

import itertools
from typing import NamedTuple

from .. import _core, _errors
from .._errors import IncompatibleUnitsError, UnitError
from .._messages import quoted, unit_error
from .._options import Options
from .aliases import Aliases
from .candidates import Candidates, Reading, check_aliases, find_candidates
from .core_text import find_stems, is_celsius, write_for_core
from .doubts import likelier_reading
from .terms import CELSIUS, Call, bases, unknown_words

ZERO_CELSIUS = "27315e-2*K"

Formula = tuple[float, float, float, str | None, str | None]


class Settlement(NamedTuple):
    have: str
    want: str
    formula: Formula
    warning: str = ""


class _Pairing(NamedTuple):
    source: Reading
    target: Reading
    formula: Formula

    @property
    def guesses(self) -> tuple[str, ...]:
        return self.source.guesses + self.target.guesses

    def __str__(self) -> str:
        return f"{quoted(self.source.name)} to {quoted(self.target.name)}"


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
    lefts, rights = _usable(sources), _usable(targets)
    stems = find_stems(reading.product for reading in lefts + rights)
    written = [
        [(r, write_for_core(r, stems)) for r in side] for side in (lefts, rights)
    ]
    conforming = [
        _Pairing(source, target, formula)
        for (source, left), (target, right) in itertools.product(*written)
        if (formula := _formula(source, left, target, right, options.extended_flags))
    ]
    if not conforming:
        raise _explain(
            have, want, sources.require_standard(), targets.require_standard(), options
        )

    best = min(conforming, key=lambda pairing: len(pairing.guesses))
    rivals = [pairing for pairing in conforming if pairing.formula != best.formula]
    pair = f"{quoted(have)} to {quoted(want)}"
    if not best.guesses:
        likelier = likelier_reading(sources), likelier_reading(targets)
        warning = "".join(
            f"{pair} is read as {best}, the standard reading, but may mean {rival}"
            for rival in rivals
            if (rival.source, rival.target) == likelier
        )
    elif rivals:
        sources.require_standard()  # a word like MJY has a message of its own
        targets.require_standard()
        advice = "Write the units that are meant, or give them in aliases."
        reason = f"{pair} may mean {best}, or {rivals[0]}"
        raise unit_error(_errors.UNSAFE_TRANSLATION, reason, have, advice=advice)
    else:
        warning = "; ".join(
            f"{quoted(spec)} is read as {quoted(reading.name)}, taking "
            + " and ".join(reading.guesses)
            for spec, reading in [(have, best.source), (want, best.target)]
            if reading.guesses
        )
        warning += ". No other reading conforms."
    return Settlement(best.source.name, best.target.name, best.formula, warning)


def _usable(candidates: Candidates) -> list[Reading]:
    readings = (candidates.standard, *candidates.alternatives)
    return [reading for reading in readings if isinstance(reading, Reading)]


def _formula(
    source: Reading, have: str, target: Reading, want: str, flags: int
) -> Formula | None:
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
    stems = find_stems([source.product, target.product])
    texts = write_for_core(source, stems), write_for_core(target, stems)
    error = _core.conversion_error(*texts, have, want, options.extended_flags)
    unknown = unknown_words(source.product) ^ unknown_words(target.product)
    if isinstance(error, IncompatibleUnitsError) and unknown:
        message = (
            f"{error}\n{quoted(min(unknown))} is no known unit: aliases can define it."
        )
        return IncompatibleUnitsError(message, error.code, error.spec)
    return error or unit_error(
        _errors.INCOMPATIBLE_FUNCTIONS,
        f"the zero of degC has no place between {quoted(have)} and {quoted(want)}",
        have,
        advice="Convert degC to K first.",
    )
