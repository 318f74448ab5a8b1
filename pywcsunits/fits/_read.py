"""Reads an image or a column in a wanted unit, in one pass over its bytes."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .._binding.core import as_text, result_dtype
from .._errors import UnitWarning
from .._strings.messages import in_context
from ._format.fields import Field, hdu_name
from ._format.file import Hdu, Path, in_hdu
from ._format.header import FitsError
from ._format.source import Source, open_source
from ._meaning.companions import Companion, declared_roles, find_companions
from ._meaning.conversions import Conversion
from ._meaning.resolver import Resolver
from ._meaning.units import header_options

HduChoice = int | str | tuple[str, int] | None


def read(
    path: Path,
    unit: str,
    hdu: HduChoice = None,
    column: str | int | None = None,
    dtype: DTypeLike | None = None,
    *,
    have: str | None = None,
    companions: Mapping[str, str] | None = None,
    **options: Any,
) -> NDArray[Any]:
    """Return an image or a table column in `unit`, with NaN where it is blank.

    An uncertainty takes the scale of its values, and never their offset.

    Parameters
    ----------
    hdu : int, str or (str, int), optional
        An index from 0, an EXTNAME, or that and an EXTVER. By default, the first
        HDU that holds an image, or the column.
    column : str or int, optional
        A name, or a number from 1.
    dtype : {float64, float32}, optional
        Complex values come in parts of this width.
    have : str, optional
        The unit of the stored values, where the file's is missing or wrong.
    companions : mapping, optional
        "std", "variance", "ivar" or "none", by the name of an image or column.
    """
    keywords, declared = header_options("read", options), declared_roles(companions)
    if isinstance(hdu, tuple) and not (len(hdu) == 2 and isinstance(hdu[0], str)):
        raise TypeError(f"hdu must be an index, a name or (name, version), not {hdu!r}")
    real: np.dtype[Any] = np.dtype(dtype if dtype is not None else float)
    if real.kind == "c":
        real = np.finfo(real).dtype
    target = result_dtype(np.dtype(float), real)
    with open_source(path) as source:
        field = _choose(source, hdu, column)
        if source.file.is_plain:
            source.file.require(field.hdu)
        resolver = Resolver(source, keywords)
        with in_hdu(field.hdu.index):
            companion = _companion(resolver, field, declared)
            with in_context(f"{field.keyword('BUNIT')} of HDU {field.hdu.index}"):
                resolved = resolver.requested(
                    field, as_text(unit), have and as_text(have), companion
                )
            for remark in resolved.remarks:
                warnings.warn(remark, UnitWarning, stacklevel=2)
            result = _converted(source, field, resolved.conversion, target)
        source.file.size()  # a compressed stream is verified only at its end
    return result


def _converted(
    source: Source, field: Field, conversion: Conversion, target: np.dtype[Any]
) -> NDArray[Any]:
    if field.stored_type.kind == "c":
        target = np.result_type(target, np.complex64)
    decoding = source.decoding(field)
    try:
        result = np.empty(source.shape(field), target)
    except (MemoryError, ValueError):
        source.file.require(field.hdu)  # a compressed file may only claim that size
        raise
    for where in source.blocks(field):
        conversion.run(where, source.stored(field, where), decoding, result[where])
    if field.column and field.is_ragged:
        ends = np.cumsum(source.heap(field.hdu).counts(field.column))
        return np.fromiter(np.split(result, ends[:-1]), object, len(ends))
    return result


def _companion(
    resolver: Resolver, field: Field, declared: Mapping[str, int]
) -> Companion | None:
    source, unit_of = resolver.source, resolver.units.text
    if field.column:
        columns = source.table(field.hdu).numeric_columns()
        fields = [Field(field.hdu, column) for column in columns]
        return find_companions(fields, unit_of, declared).get(field)

    def among(hdus: list[Hdu]) -> Companion | None:
        images = [Field(hdu) for hdu in hdus if hdu.has_image]
        return find_companions(images, unit_of, declared).get(field)

    # Values mostly come first, and a compressed stream is slow to walk.
    found = among(source.seen)
    if (found and not found.parent) or not (found or unit_of(field)):
        return among(source.sound_hdus())
    return found


def _choose(source: Source, choice: HduChoice, column: str | int | None) -> Field:
    what = "an image" if column is None else f"a table with the column {column!r}"
    for hdu in source.walk():
        with in_hdu(hdu.index):
            if choice is not None and not _is_chosen(hdu, choice):
                continue
            if column is None and hdu.has_image:
                return Field(hdu)
            if (
                column is not None
                and hdu.is_table
                and source.table(hdu).numbers(column)
            ):
                return Field(hdu, source.table(hdu).numeric_column(column))
        if choice is not None:
            raise FitsError(f"HDU {hdu.index} does not hold {what}")
    raise FitsError(
        f"no HDU holds {what}" if choice is None else f"there is no HDU {choice!r}"
    )


def _is_chosen(hdu: Hdu, choice: int | str | tuple[str, int]) -> bool:
    if not isinstance(choice, (str, tuple)):
        return hdu.index == choice
    name, version = (choice, None) if isinstance(choice, str) else choice
    versions = (None, hdu.header.get("EXTVER", 1))
    return hdu_name(hdu).upper() == name.upper() and version in versions
