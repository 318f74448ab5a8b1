"""Judges, without another unit to settle it, whether a string means what it says."""

import re

from .._messages import quoted
from .candidates import SLASH_GUESS, Candidates, Reading
from .terms import Product, Symbol, bases, units

# Beside one of these, A, C, S and H are as electrical as the standard says.
_ELECTRICAL = {"V", "Ohm", "Wb", "F", "T", "A", "C"}


_HUBBLE = "h may be the Hubble parameter"
# Legal strings that hardly mean what they say, with no reading to offer instead.
_MISLEADING = {
    r"^(N/A|na|a\.u)$": "it may say that the unit is not known",
    r"(?i:deg(ree)?s?) [FNW]\b": "the letter after the degrees may be no unit",
    r"(pc|[Ss]un|sol|Mass)\d? ?/ ?h\b": _HUBBLE,
    r"\bh\W{0,3}-\d\W? (.?pc|M|sol)": _HUBBLE,
}
_MAX_LIKELY_POWER = 12


def find_doubt(text: str, candidates: Candidates) -> str | None:
    """Say why the standard reading may not be what the writer meant."""
    for pattern, doubt in _MISLEADING.items():
        if re.search(pattern, text.strip()):
            return doubt
    if likelier := likelier_reading(candidates):
        return f"it may be meant as {quoted(likelier.name)}"
    product = candidates.require_standard().product
    if any(abs(term.power) > _MAX_LIKELY_POWER for term in units(product)):
        return "its large number may be no exponent"  # deg (J2000)
    return None


def likelier_reading(candidates: Candidates) -> Reading | None:
    """Return an alternative that the writer may well have meant."""
    standard = candidates.standard
    if not isinstance(standard, Reading):
        return None
    plausible = [
        reading
        for reading in candidates.alternatives
        if all(_is_plausible(guess, standard.product) for guess in reading.guesses)
    ]
    return max(plausible, key=lambda reading: len(reading.guesses), default=None)


def _is_plausible(guess: str, product: Product) -> bool:
    stems = [base.stem for base in bases(product) if isinstance(base, Symbol)]
    if guess == SLASH_GUESS:
        # Jy/beam km/s is as radio astronomers write it.
        return "beam" not in stems
    word = guess.partition(" as ")[0]
    if word[-1] in "ACSH" and len(word) <= 2:
        is_current_density = (
            word[-1] == "A" and stems == ["A", "m"] and product[-1].power < 0
        )
        return not (_ELECTRICAL & set(stems) - {word[-1]} or is_current_density)
    return True
