"""Where the columns of a table lie in its rows."""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._messages import quoted
from ._file import Hdu
from ._header import FitsError

_BINARY_FORM = re.compile(r"(\d*)([LXBIJKAEDCMPQ]).*")
_ASCII_FORM = re.compile(r"([AIFED])(\d+)(?:\.(\d+))?")
_WIDTHS = {"L": 1, "X": 1 / 8, "A": 1, "C": 8, "M": 16, "P": 8, "Q": 16}
_NUMBERS = {"B": "u1", "I": ">i2", "J": ">i4", "K": ">i8", "E": ">f4", "D": ">f8"}
_DESCRIPTIONS = {
    "C": "complex",
    "M": "complex",
    "P": "variable-length",
    "Q": "variable-length",
}


@dataclass(frozen=True)
class Column:
    number: int
    name: str
    offset: int
    stored_type: str  # a string type for the numbers of an ASCII table
    shape: tuple[int, ...] = ()  # of one cell
    decimals: int = 0  # implied, in an ASCII number without a point

    def view(self, rows: Any, row_size: int) -> NDArray[Any]:
        """Return this column of a buffer of whole rows."""
        layout = {
            "names": ["cell"],
            "formats": [(self.stored_type, self.shape)],
            "offsets": [self.offset],
            "itemsize": row_size,
        }
        cells: NDArray[Any] = np.frombuffer(rows, np.dtype(layout))["cell"]  # type: ignore[call-overload]
        return cells


def column_numbers(hdu: Hdu, name: str | int) -> list[int]:
    """Find a column by number from 1, or by name; exact letter case wins."""
    numbers = range(1, min(hdu.header.count("TFIELDS"), 999) + 1)
    if not isinstance(name, str):
        return [number for number in numbers if number == name]
    names = {number: hdu.header.text(f"TTYPE{number}") for number in numbers}
    exact = [number for number in numbers if names[number] == name]
    return exact or [
        number for number in numbers if names[number].upper() == name.upper()
    ]


def find_column(hdu: Hdu, name: str | int) -> Column:
    numbers = column_numbers(hdu, name)
    if len(numbers) != 1:
        raise FitsError(f"the table has {len(numbers) or 'no'} columns called {name!r}")
    for stem in ("TUNIT", "TSCAL", "TZERO"):
        if column_numbers(hdu, f"{stem}{numbers[0]}"):
            raise FitsError(
                f"{stem}{numbers[0]} is a column, so it may differ from row to row"
            )
    if hdu.header.get("ZTABLE") is True:
        raise FitsError("the table is tile-compressed: unpack it first")
    column, width = (_ascii_column if hdu.kind == "TABLE" else _binary_column)(
        hdu, numbers[0]
    )
    if not 0 <= column.offset <= hdu.header.count("NAXIS1") - width:
        raise FitsError(f"the column {quoted(column.name)} lies outside the row")
    return column


def _form(hdu: Hdu, number: int, pattern: re.Pattern[str]) -> re.Match[str]:
    form = hdu.header.text(f"TFORM{number}")
    if match := pattern.fullmatch(form.upper()):
        return match
    raise FitsError(f"TFORM{number} cannot be {quoted(form)}")


def _binary_column(hdu: Hdu, number: int) -> tuple[Column, int]:
    widths = []
    for form in (_form(hdu, n + 1, _BINARY_FORM) for n in range(number)):
        repeat, code = int(form[1] or 1), form[2]
        widths.append(
            math.ceil(repeat * (_WIDTHS.get(code) or int(_NUMBERS[code][-1])))
        )
    name = hdu.header.text(f"TTYPE{number}")
    if code not in _NUMBERS:
        kind = _DESCRIPTIONS.get(code, "not numeric")
        raise FitsError(f"the column {quoted(name)} is {kind}, and cannot be converted")
    shape = tuple(map(int, re.findall(r"\d+", hdu.header.text(f"TDIM{number}"))))[::-1]
    if not shape or math.prod(shape) > repeat:
        shape = () if repeat == 1 else (repeat,)
    return Column(number, name, sum(widths[:-1]), _NUMBERS[code], shape), widths[-1]


def _ascii_column(hdu: Hdu, number: int) -> tuple[Column, int]:
    code, width, decimals = _form(hdu, number, _ASCII_FORM).groups("0")
    name, offset = (
        hdu.header.text(f"TTYPE{number}"),
        hdu.header.count(f"TBCOL{number}") - 1,
    )
    if code == "A":
        raise FitsError(
            f"the column {quoted(name)} is not numeric, and cannot be converted"
        )
    return Column(
        number, name, offset, f"S{width}", decimals=int(decimals) * (code != "I")
    ), int(width)
