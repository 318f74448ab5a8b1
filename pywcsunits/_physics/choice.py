"""Takes a physical route only where no plain conversion fits."""

import re
from collections.abc import Mapping
from typing import Any

from .._binding.core import UnitConverter
from .._errors import INCOMPATIBLE_UNITS, LIMIT_EXCEEDED, UnitError

LITTLE_H = re.compile(r"(?<![A-Za-z])h(?![A-Za-z])")


def plain_or_refusal(
    have: str, want: str, facts: Mapping[str, Any], options: Mapping[str, Any]
) -> UnitConverter | UnitError | None:
    """Return None if the facts give the units another meaning than the plain one."""
    if "h" in facts and LITTLE_H.search(f"{have},{want}"):
        return None
    try:
        return UnitConverter(have, want, **options)
    except UnitError as error:
        if not INCOMPATIBLE_UNITS <= error.code < LIMIT_EXCEEDED:
            raise
        return error
