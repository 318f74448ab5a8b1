"""An image or a column, and the blocks in which it is read."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..._strings.messages import quoted
from . import file as _file
from .columns import Column
from .file import Hdu
from .header import FitsError

Where = tuple[slice, ...]  # one slice for each axis of a field

_COLUMN_STEMS = {
    "BUNIT": "TUNIT", "BSCALE": "TSCAL", "BZERO": "TZERO", "BLANK": "TNULL",
    "DATAMIN": "TDMIN", "DATAMAX": "TDMAX",
}  # fmt: skip


class Decoding(NamedTuple):
    """A stored number means stored * scale + zero, unless it is the blank."""

    scale: float = 1.0
    zero: float = 0.0
    blank: int | None = None


@dataclass(frozen=True, eq=False)
class Field:
    hdu: Hdu
    column: Column | None = None

    @property
    def place(self) -> tuple[int, int]:
        return self.hdu.index, self.column.number if self.column else 0

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Field) and self.place == other.place

    def __hash__(self) -> int:
        return hash(self.place)

    @property
    def name(self) -> str:
        return self.column.name if self.column else hdu_name(self.hdu)

    @property
    def title(self) -> str:
        return f"the column {quoted(self.name)}" if self.column else "the image"

    @property
    def shape(self) -> tuple[int, ...]:
        """Of a variable-length column, only its rows."""
        if self.column:
            return (self.hdu.header.count("NAXIS2"), *self.column.shape)
        return self.hdu.shape

    @property
    def is_ragged(self) -> bool:
        return bool(self.column and self.column.descriptor)

    @property
    def stored_type(self) -> np.dtype[Any]:
        return np.dtype((self.column or self.hdu).stored_type)

    @property
    def holds_integers(self) -> bool:
        if self.column and self.column.is_ascii:
            return self.column.code == "I"
        return self.stored_type.kind in "iu"

    def keyword(self, of_image: str) -> str:
        """Return this field's keyword for one of an image: TUNIT3 for BUNIT."""
        if self.column:
            return f"{_COLUMN_STEMS[of_image]}{self.column.number}"
        return of_image

    @property
    def decoding(self) -> Decoding:
        header, blank = self.hdu.header, self.keyword("BLANK")
        has_blank = self.stored_type.kind in "iu"
        return Decoding(
            header.number(self.keyword("BSCALE"), 1),
            header.number(self.keyword("BZERO"), 0),
            checked_blank(blank, header.get(blank)) if has_blank else None,
        )


def hdu_name(hdu: Hdu) -> str:
    return hdu.header.label("EXTNAME") or "PRIMARY" * (hdu.index == 0)


def checked_blank(keyword: str, value: Any) -> int | None:
    if value is None:
        return None
    if not isinstance(value, (int, float, np.integer)) or value % 1:
        raise FitsError(f"{keyword} must be an integer, not {value!r}")
    return int(value) if -(2**63) <= int(value) < 2**63 else None


def everywhere(shape: tuple[int, ...]) -> Where:
    return tuple(slice(0, length) for length in shape)


def extent(where: Where) -> tuple[int, ...]:
    return tuple(len(range(part.start, part.stop, part.step or 1)) for part in where)


def blocks(shape: tuple[int, ...], itemsize: int) -> Iterator[Where]:
    """Cut an array into boxes of bounded size that follow each other in memory."""
    if not math.prod(shape):
        return
    room = max(_file.PIECE // itemsize, 1)
    axis = next(n for n in range(len(shape)) if math.prod(shape[n + 1 :]) <= room)
    step, inner = room // math.prod(shape[axis + 1 :]), everywhere(shape[axis + 1 :])
    for index in np.ndindex(*shape[:axis]):
        outer = [slice(i, i + 1) for i in index]
        for start in range(0, shape[axis], step):
            yield (*outer, slice(start, min(start + step, shape[axis])), *inner)


def row_blocks(rows: int, row_size: int) -> Iterator[slice]:
    return (where[0] for where in blocks((rows,), row_size or 1))
