"""Reads an image or a column in a wanted unit, in one pass over its bytes."""

import math
import re
from collections.abc import Iterator
from typing import Any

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
    target = result_dtype(np.dtype(float), dtype)
    with open_fits(path) as file:
        primary, chosen = _choose(file, hdu, column)
        if file.is_plain:
            file.require(chosen)
        header = chosen.header
        with in_hdu(chosen.index):
            if column is None:
                names = (
                    "BUNIT",
                    "BSCALE",
                    "BZERO",
                    "BLANK" if "BLANK" in header else "ZBLANK",
                )
                have, shape = image_unit(chosen, primary), chosen.shape
                stored_type, pieces = (
                    chosen.stored_type,
                    _image_pieces(file, path, chosen),
                )
            else:
                found = find_column(chosen, column)
                names = tuple(
                    f"{stem}{found.number}"
                    for stem in ("TUNIT", "TSCAL", "TZERO", "TNULL")
                )  # type: ignore[assignment]
                have, shape = (
                    header.text(names[0]),
                    (header.count("NAXIS2"), *found.shape),
                )
                stored_type, pieces = (
                    found.stored_type,
                    _column_pieces(file, chosen, found),
                )
            with in_context(f"{names[0]} of HDU {chosen.index}"):
                converter = converter_from(names[0], have, unit, keywords)
            scale, zero = header.number(names[1], 1), header.number(names[2], 0)
            blank = (
                _blank(header, names[3]) if np.dtype(stored_type).kind in "iu" else None
            )

            result = np.empty(math.prod(shape), target)
            done = 0
            for piece in pieces:
                out = result[done : done + piece.size].reshape(piece.shape)
                convert_stored(converter, piece, out, scale, zero, blank)
                done += piece.size
        file.size()  # a gzip stream is verified only at its end
    return result.reshape(shape)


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


def _blank(header: Header, keyword: str) -> int | None:
    value = header.get(keyword)
    if value is None:
        return None
    if header.number(keyword, 0) % 1:
        raise FitsError(f"{keyword} must be an integer, not {value!r}")
    return int(value) if -(2**63) <= value < 2**63 else None


def _image_pieces(file: FitsFile, path: Path, hdu: Hdu) -> Iterator[NDArray[Any]]:
    if hdu.kind == "COMPRESSED":
        yield unpack(path, hdu)
        return
    stored = np.dtype(hdu.stored_type)
    for piece in file.pieces(
        hdu.data_start,
        math.prod(hdu.shape) * stored.itemsize,
        stored.itemsize,
        mapped=True,
    ):
        yield np.frombuffer(piece, stored)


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
