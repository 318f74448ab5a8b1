"""Judges, without another unit to settle it, whether a string means what it says."""

from .candidates import SLASH_GUESS, Candidates, Reading
from .terms import Product, Symbol, bases

# Beside one of these, A, C, S and H are as electrical as the standard says.
_ELECTRICAL = {"V", "Ohm", "Wb", "F", "T", "A", "C"}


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
    word = guess.split()[0]
    if word[-1] in "ACSH" and len(word) <= 2:
        is_current_density = (
            word[-1] == "A" and stems == ["A", "m"] and product[-1].power < 0
        )
        return not (_ELECTRICAL & set(stems) - {word[-1]} or is_current_density)
    return True
