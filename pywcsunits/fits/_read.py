"""Reads an image or a column in a wanted unit, in one pass over its bytes."""

import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .._core import convert_stored, result_dtype
from .._messages import in_context, quoted
from ._columns import Column, column_numbers, find_column
from ._compressed import unpack
from ._file import FitsFile, Hdu, Path, in_hdu, open_fits
from ._header import FitsError, Header
from ._units import converter_from, header_options, image_unit

HduChoice = int | str | tuple[str, int] | None

_ASCII_NUMBER = re.compile(
    rb"([-+]?(?:\d+(\.\d*)?|(\.)\d+))(?:[EDed]([-+]?\d+)|([-+]\d+))?"
)


class _Stored(NamedTuple):
    """Values as the file holds them, and what they mean."""

    keyword: str
    unit: str
    shape: tuple[int, ...]
    scale: float
    zero: float
    blank: int | None
    pieces: Iterator[NDArray[Any]]


def read(
    path: Path,
    unit: str,
    hdu: HduChoice = None,
    column: str | int | None = None,
    dtype: DTypeLike | None = None,
    **options: Any,
) -> NDArray[Any]:
    """Return an image or a table column in `unit`, with NaN where it is blank.

    Parameters
    ----------
    hdu : int, str or (str, int), optional
        An index from 0, an EXTNAME, or that and an EXTVER. By default, the first
        HDU that holds an image, or the column.
    column : str or int, optional
        A name, or a number from 1.
    dtype : {float64, float32}, optional
    """
    keywords = header_options("read", options)
    if isinstance(hdu, tuple) and not (len(hdu) == 2 and isinstance(hdu[0], str)):
        raise TypeError(f"hdu must be an index, a name or (name, version), not {hdu!r}")
    target = result_dtype(np.dtype(float), dtype)
    with open_fits(path) as file:
        primary, chosen = _choose(file, hdu, column)
        if file.is_plain:
            file.require(chosen)
        with in_hdu(chosen.index):
            if column is None:
                stored = _image(file, path, chosen, primary)
            else:
                stored = _column(file, chosen, find_column(chosen, column))
            with in_context(f"{stored.keyword} of HDU {chosen.index}"):
                converter = converter_from(stored.keyword, stored.unit, unit, keywords)
            try:
                result = np.empty(math.prod(stored.shape), target)
            except (MemoryError, ValueError):
                file.require(chosen)  # a gzipped file may only claim to be so large
                raise
            done = 0
            for piece in stored.pieces:
                out = result[done : done + piece.size].reshape(piece.shape)
                convert_stored(
                    converter, piece, out, stored.scale, stored.zero, stored.blank
                )
                done += piece.size
        file.size()  # a gzip stream is verified only at its end
    return result.reshape(stored.shape)


def _image(file: FitsFile, path: Path, hdu: Hdu, primary: Header) -> _Stored:
    header, stored_type = hdu.header, np.dtype(hdu.stored_type)
    if hdu.kind == "COMPRESSED":
        values, blank = unpack(path, hdu)
        pieces = iter([values])
    else:
        size, blank = math.prod(hdu.shape) * stored_type.itemsize, header.get("BLANK")
        buffers = file.pieces(hdu.data_start, size, stored_type.itemsize, mapped=True)
        pieces = (np.frombuffer(buffer, stored_type) for buffer in buffers)
    blank = _checked_blank("BLANK", blank) if stored_type.kind != "f" else None
    scale, zero = header.number("BSCALE", 1), header.number("BZERO", 0)
    return _Stored(
        "BUNIT", image_unit(hdu, primary), hdu.shape, scale, zero, blank, pieces
    )


def _column(file: FitsFile, hdu: Hdu, column: Column) -> _Stored:
    header, n = hdu.header, column.number
    is_integer = np.dtype(column.stored_type).kind in "iu"
    return _Stored(
        f"TUNIT{n}",
        header.text(f"TUNIT{n}"),
        (header.count("NAXIS2"), *column.shape),
        header.number(f"TSCAL{n}", 1),
        header.number(f"TZERO{n}", 0),
        _checked_blank(f"TNULL{n}", header.get(f"TNULL{n}")) if is_integer else None,
        _column_pieces(file, hdu, column),
    )


def _choose(
    file: FitsFile, choice: HduChoice, column: str | int | None
) -> tuple[Header, Hdu]:
    """Return the primary header, and the HDU to read."""
    what = "an image" if column is None else f"a table with the column {column!r}"
    primary = None
    for hdu in file.hdus():
        primary = primary or hdu.header
        with in_hdu(hdu.index):
            if choice is not None and not _is_chosen(hdu, choice):
                continue
            if (
                hdu.has_image
                if column is None
                else hdu.is_table and column_numbers(hdu, column)
            ):
                return primary, hdu
        if choice is not None:
            raise FitsError(f"HDU {hdu.index} does not hold {what}")
    raise FitsError(
        f"no HDU holds {what}" if choice is None else f"there is no HDU {choice!r}"
    )


def _is_chosen(hdu: Hdu, choice: int | str | tuple[str, int]) -> bool:
    if not isinstance(choice, (str, tuple)):
        return hdu.index == choice
    name, version = (choice, None) if isinstance(choice, str) else choice
    own = hdu.header.text("EXTNAME") or "PRIMARY" * (hdu.index == 0)
    return own.upper() == name.upper() and version in (
        None,
        hdu.header.get("EXTVER", 1),
    )


def _checked_blank(keyword: str, value: Any) -> int | None:
    if value is None:
        return None
    if not isinstance(value, (int, float, np.integer)) or value % 1:
        raise FitsError(f"{keyword} must be an integer, not {value!r}")
    return int(value) if -(2**63) <= int(value) < 2**63 else None


def _column_pieces(file: FitsFile, hdu: Hdu, column: Column) -> Iterator[NDArray[Any]]:
    rows, row_size = hdu.shape
    for piece in file.pieces(
        hdu.data_start, rows * row_size, row_size or 1, mapped=True
    ):
        cells = column.view(piece, row_size)
        if hdu.kind == "TABLE":
            null = str(hdu.header.get(f"TNULL{column.number}", "")).strip().encode()
            cells = np.array(
                [_ascii_number(cell.strip(), null, column) for cell in cells.tolist()]
            )
        yield cells


def _ascii_number(cell: bytes, null: bytes, column: Column) -> float:
    if cell == null or cell.lower() in (b"", b"nan"):
        return math.nan
    match = _ASCII_NUMBER.fullmatch(cell)
    if match is None:
        raise FitsError(
            f"the column {quoted(column.name)} holds "
            f"{quoted(cell.decode('latin-1'))}, which is no number"
        )
    implied = 0 if match[2] or match[3] else column.decimals
    return float(b"%se%d" % (match[1], int(match[4] or match[5] or 0) - implied))
