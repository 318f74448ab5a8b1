"""Takes the unit out of "Flux (ADU)", "Angle[deg]" and "[km] to the target"."""

import re
from collections.abc import Callable

from .._errors import UNSAFE_TRANSLATION
from .._messages import quoted
from .grammar import FUNCTION_NAMES, PARENTHESIZED_EXPONENT
from .spellings import QUALIFIERS, SPELLED_PREFIXES
from .text import Text
from .words import look_up

_WORD = re.compile("[A-Za-z_]+")
_OPENER = {")": "(", "]": "["}

# A label that says this changes what the values mean, so it cannot be dropped.
_TRANSFORMS = re.compile(
    rf"""
    (?<![a-z]) (?:
        a?log(?:arithm(?:ic)?)? | lg | ln | dex | sqrt | root | squared? | db
        | (?:a|arc)?sinh | decibels? | per | times | tenths? | hundred(?:th)?s?
        | thousand(?:th)?s? | [mb]illions? | {"|".join(SPELLED_PREFIXES)}
    ) (?![a-z])
    | ^log(?!i)                                       # logFlux
    | ^[\d.] | [*/^] \ ? \(? [-+\d] | \bx \ ? \d      # 1000 Flux, Flux/10, Flux x 10
    | \d e [-+]? \d | \b10[-+]\d                      # in 1e-17, in 10-17
    """,
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)


def remove_label(text: Text, is_unit: Callable[[str], bool]) -> Text:
    string = text.current
    if string.startswith("[") and "]" in string:
        return _remove_comment(text)
    opening = _last_group_start(string)
    if opening <= 0:
        return text
    label, inside = (
        string[:opening].rstrip(),
        text.part(opening + 1, len(string) - 1).stripped(),
    )
    words = _WORD.findall(label)
    if not words or label[-1] in "*/^(" or words[-1] in FUNCTION_NAMES:
        return text
    if PARENTHESIZED_EXPONENT.fullmatch(string[opening:]):
        return text
    if _same_unit(label, inside.current):
        return inside

    units = [is_unit(word) and word not in QUALIFIERS for word in words]
    if string[opening] == "[":
        is_label = len(label) == 1 or not all(units)
    else:
        # "abs(m)" is more likely a function that we do not know.
        is_call = string[opening - 1] != " " and len(label) < 4
        is_label = not (units[-1] or is_call or re.search(r"[*/^]|\d$", label))
    if not is_label:
        return text
    if change := _TRANSFORMS.search(label):
        reason = f"the label says {quoted(change[0])}, which may change the unit"
        raise text.error(
            UNSAFE_TRANSLATION, reason, *change.span(), "Give the unit alone."
        )
    return _keep_qualifiers(inside, label)


def _remove_comment(text: Text) -> Text:
    """Drop what follows "[unit]", unless it goes on with the unit."""
    closing = text.current.index("]")
    if re.match(r" ?(?:[*/^]|[-+]?\d+$|\[)", text.current[closing + 1 :]):
        return text
    return text.part(1, closing).stripped()


def _last_group_start(string: str) -> int:
    """Return where the bracket that ends the string opens, or -1."""
    closer = string[-1:]
    depth = 0
    for index in reversed(range(len(string)) if closer in _OPENER else ()):
        depth += (string[index] == closer) - (string[index] == _OPENER[closer])
        if depth == 0:
            return index
    return -1


def _same_unit(label: str, inside: str) -> bool:
    """Whether this is "Magnitude[mag]", and no product like "m(m)"."""
    if not (_WORD.fullmatch(label) and _WORD.fullmatch(inside)):
        return False
    meaning = look_up(label, 0).standard
    return (
        label != inside
        and meaning is not None
        and meaning == look_up(inside, 0).standard
    )


def _keep_qualifiers(inside: Text, label: str) -> Text:
    """Carry the AB of "AB magnitude [mag]" over to the unit."""
    said = set(re.findall("[a-z]+", label.lower().replace("mag", " ")))
    for qualifier in sorted(QUALIFIERS):
        unit = "mag" if qualifier in ("AB", "ST", "Vega") else "K"
        if (
            qualifier.lower() in said
            and qualifier.lower() not in inside.current.lower()
        ):
            inside = inside.sub(
                re.compile(rf"\b[num]?{unit}\b"), rf"(\g<0> {qualifier})"
            )
    return inside
