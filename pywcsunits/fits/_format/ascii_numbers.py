"""The numbers of ASCII tables."""

import math
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._strings.messages import quoted
from .columns import Column
from .header import FitsError

WIDTH = 25
FORM = f"D{WIDTH}.17"  # holds any float64

_NUMBER = re.compile(rb"([-+]?(?:\d+(\.\d*)?|(\.)\d+))(?:[EDed]([-+]?\d+)|([-+]\d+))?")


def read_numbers(cells: NDArray[Any], column: Column, null: str) -> NDArray[np.float64]:
    nulls = (null.strip().encode(), b"")
    return np.array(
        [_number(cell.strip(), nulls, column) for cell in cells.tolist()], np.float64
    )


def _number(cell: bytes, nulls: tuple[bytes, ...], column: Column) -> float:
    if cell in nulls or cell.lower() == b"nan":
        return math.nan
    match = _NUMBER.fullmatch(cell)
    if match is None:
        raise FitsError(
            f"the column {quoted(column.name)} holds "
            f"{quoted(cell.decode('latin-1'))}, which is no number"
        )
    implied = 0 if match[2] or match[3] else column.decimals
    return float(b"%se%d" % (match[1], int(match[4] or match[5] or 0) - implied))


def write_numbers(values: NDArray[Any]) -> NDArray[Any]:
    """A null is left blank: fitsio fails on "NaN", and astropy on a TNULL string."""
    texts = [f"{x:.16E}" if math.isfinite(x) else "" for x in values.tolist()]
    return np.array([text.rjust(WIDTH) for text in texts], f"S{WIDTH}")
