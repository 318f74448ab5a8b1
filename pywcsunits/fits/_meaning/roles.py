"""What keywords and names say of an image or column that accompanies values.

A role is the power of the standard deviation that the numbers are.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from .._format.header import Header

STD, VARIANCE, IVAR, INVERSE_STD = 1, 2, -2, -1
APART = 0  # a mask, flag or weight

DECLARED = {"std": STD, "variance": VARIANCE, "ivar": IVAR, "none": APART}
DESCRIPTIONS = {
    STD: "standard deviation",
    VARIANCE: "variance",
    IVAR: "inverse variance",
    INVERSE_STD: "inverse standard deviation",
    APART: "mask, flag or weight",
}

# The first row that fits a header counts.
KEYWORDS = (
    ("HDUCLAS2", "QUALITY", APART),
    ("HDUCLAS2", "WEIGHT", APART),
    ("HDUCLAS2", "VARIANCE", VARIANCE),
    ("HDUCLAS3", "RMSE", STD),
    ("HDUCLAS3", "MSE", VARIANCE),
    ("HDUCLAS3", "INVMSE", IVAR),
    ("HDUCLAS3", "INVRMSE", INVERSE_STD),
    ("UTYPE", "STDDEVUNCERTAINTY", STD),
    ("UTYPE", "VARIANCEUNCERTAINTY", VARIANCE),
    ("UTYPE", "INVERSEVARIANCE", IVAR),
    ("EXTTYPE", "VARIANCE", VARIANCE),
    ("EXTTYPE", "MASK", APART),
)

# Words of a name, in capitals and without separators.
WORDS = {
    STD: "ERR ERRS ERROR ERRORS UNC UNCERT UNCERTAINTY SIG SIGMA STD STDEV STDDEV RMS "
    "NOISE",
    VARIANCE: "VAR VARIANCE STAT",
    IVAR: "IVAR IVARIANCE INVVAR INVVARIANCE INVERSEVARIANCE IVM",
    INVERSE_STD: "IERR INVERR INVERROR ISIG ISIGMA INVSIG INVSIGMA INVSTD",
    APART: "MASK BITMASK DQ QUAL QUALITY FLAG FLAGS BPM WHT WGT WEIGHT WEIGHTS",
}
# They say which part of the uncertainty it is, and not of what.
QUALIFIERS = (
    "POISSON RNOISE READNOISE FLAT DARK STAT RANDOM TOTAL TOT MAP CUBE IMAGE SPEC "
    "LO LOW LOWER HI HIGH UP UPPER MIN MAX MINUS PLUS NEG POS"
)
# Without a unit of its own, a systematic error is often a fraction.
LABELLED_QUALIFIERS = "SYS SYST"
# What a bare ERR or IVAR belongs to, and what it never does.
VALUE_NAMES = (
    "SCI SCIENCE DATA FLUX FLAM FNU IMAGE IMG PRIMARY SPEC SPECTRUM SIGNAL INTENSITY "
    "RATE COUNTS MAG VALUE"
)
COORDINATE_NAMES = r".*(WAVE|LAMBDA|LOGLAM|FREQ).*|WL|ENERGY|CHANNEL|TIME|[MHB]?JD"

_ROLE_OF = {word: role for role, words in WORDS.items() for word in words.split()}
_LONGEST_FIRST = sorted(_ROLE_OF, key=len, reverse=True)
_ANY_WORD = re.compile("|".join(_LONGEST_FIRST))


class Hint(NamedTuple):
    role: int
    stem: str  # the rest of the name, which says whose it is
    is_separate: bool  # whether the word stands alone, as in B_IVAR but not BIVAR


def squash(name: str) -> str:
    return re.sub(r"[\W_]", "", name.upper())


def role_by_keyword(header: Header) -> int | None:
    for keyword, value, role in KEYWORDS:
        if header.label(keyword).upper() == value:
            return role
    return None


def hints(name: str, is_labelled: bool) -> Iterator[Hint]:
    """Yield what a name may mean, the likeliest first."""
    if re.match("[Ee]_.", name):  # as CDS names an error
        yield Hint(STD, squash(name[2:]), is_separate=False)
    squashed = squash(name)
    if not _ANY_WORD.search(squashed):
        return
    qualifiers = f"{QUALIFIERS} {LABELLED_QUALIFIERS * is_labelled}".split()
    breaks, place = {0}, 0
    for token in re.findall(r"[^\W\d_]+|\d+", name.upper()):
        breaks.add(place := place + len(token))
    # A mask of errors is a mask, and STAT_ERR an error.
    for word in sorted(
        _LONGEST_FIRST, key=lambda w: (_ROLE_OF[w] != APART, w == "STAT")
    ):
        for match in re.finditer(word, squashed):
            before, after = squashed[: match.start()], squashed[match.end() :]
            starts, ends = match.start() in breaks, match.end() in breaks
            yield Hint(_ROLE_OF[word], before + after, starts and ends)
            for extra in qualifiers:
                if after.startswith(extra):
                    yield Hint(_ROLE_OF[word], before + after[len(extra) :], starts)
                if before.endswith(extra):
                    yield Hint(_ROLE_OF[word], before[: -len(extra)] + after, ends)
