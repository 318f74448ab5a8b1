"""Carries out a plan: streams one HDU to the output."""

from collections.abc import Callable, Iterator
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from .._core import UnitConverter
from .._messages import quoted
from ._checksum import Checksum, has_checksums, update_checksums
from ._compressed import pack_losslessly, unpack
from ._file import FitsFile, Path
from ._header import FitsError
from ._plan import Plan

Advance = Callable[[int], None]


def copy_bytes(
    file: FitsFile, start: int, end: int, output: BinaryIO, advance: Advance
) -> None:
    for piece in file.pieces(start, end - start):
        output.write(piece)
        advance(len(piece))


def write_hdu(
    file: FitsFile, path: Path, plan: Plan, output: BinaryIO, advance: Advance
) -> None:
    hdu, header = plan.hdu, plan.header
    if not plan.is_changed:
        copy_bytes(file, hdu.start, hdu.end, output, advance)
        return

    header.remove("ZHECKSUM")  # it is of the unpacked HDU, and optional
    old_sum, new_sum, summing = Checksum(), Checksum(), has_checksums(header)

    def source(start: int, size: int, multiple: int = 1) -> Iterator[bytes]:
        for piece in file.pieces(start, size, multiple):
            if summing:
                old_sum.add(piece)
            yield piece
            advance(len(piece))

    if plan.image and hdu.kind == "COMPRESSED":
        pieces: Iterator[Any] = iter([_repacked(path, plan, plan.image)])
        for _ in source(hdu.data_start, hdu.end - hdu.data_start):
            pass
    else:
        pieces = _converted(plan, source)

    header_start = output.tell()
    output.write(header.to_bytes())
    advance(hdu.data_start - hdu.start)
    for piece in pieces:
        if summing:
            new_sum.add(piece)
        output.write(piece)
    if summing:
        _report_false_checksum(plan, old_sum.value)
        update_checksums(header, new_sum.value)
        output.seek(header_start)
        output.write(header.to_bytes())
        output.seek(0, 2)


def _report_false_checksum(plan: Plan, data_sum: int) -> None:
    """A new checksum would otherwise hide that the input was damaged."""
    old = plan.hdu.header
    total = Checksum(data_sum)
    total.add(old.to_bytes())
    stated = str(old.get("DATASUM", "")).strip()
    if (stated and stated != str(data_sum)) or (
        old.get("CHECKSUM") and total.value != 0xFFFFFFFF
    ):
        plan.remark("the checksum of the input was false, so its data may be damaged")


def _converted(plan: Plan, source: Callable[..., Iterator[bytes]]) -> Iterator[Any]:
    hdu, size = plan.hdu, 0
    if plan.image:
        stored, floats = np.dtype(hdu.stored_type), _Floats("the image", plan.image)
        size = hdu.data_size
        for piece in source(hdu.data_start, size, stored.itemsize):
            values = np.frombuffer(piece, stored)
            yield floats.convert(values, np.empty_like(values))
        floats.finish(plan)
    elif plan.columns and hdu.data_size:
        rows, row_size = hdu.shape
        size = rows * row_size
        columns = [
            (c, _Floats(f"the column {quoted(c.name)}", converter))
            for c, converter in plan.columns
        ]
        for piece in source(hdu.data_start, size, row_size):
            changed = bytearray(piece)
            for column, floats in columns:
                floats.convert(
                    column.view(piece, row_size), column.view(changed, row_size)
                )
            yield changed
        for _, floats in columns:
            floats.finish(plan)
    yield from source(hdu.data_start + size, hdu.end - hdu.data_start - size)


def _repacked(path: Path, plan: Plan, converter: UnitConverter) -> bytes:
    values, floats = unpack(path, plan.hdu)[0], _Floats("the image", converter)
    values = floats.convert(values, np.empty_like(values))
    floats.finish(plan)
    return pack_losslessly(values, plan.header)


class _Floats:
    """Converts floats to their own width, and watches for values that do not fit."""

    def __init__(self, name: str, converter: UnitConverter) -> None:
        self.name = name
        self.converter = converter
        self.lost = 0  # values that fell below the normal range
        self.undefined = 0
        self.has_sound_values = False

    def convert(self, values: NDArray[Any], out: NDArray[Any]) -> NDArray[Any]:
        faults: set[str] = set()
        with np.errstate(all="call", call=lambda fault, _: faults.add(fault)):
            self.converter.convert(values, out=out)
        limits = np.finfo(out.dtype)
        if "overflow" in faults:
            raise FitsError(f"{self.name} would overflow its {limits.bits}-bit floats")
        with np.errstate(invalid="ignore"):
            if "underflow" in faults:
                self.lost += _count(
                    (abs(out) < limits.tiny) & (abs(values) >= limits.tiny)
                )
            if faults - {"underflow"}:
                self.undefined += _count(np.isfinite(values) & ~np.isfinite(out))
            # Beside a value this large, what is lost is less than its last digit.
            self.has_sound_values = self.has_sound_values or bool(
                (abs(out) > limits.tiny / limits.eps).any()
            )
        return out

    def finish(self, plan: Plan) -> None:
        if self.lost and not self.has_sound_values:
            raise FitsError(
                f"{self.name} would be too small for its floats, and lose digits"
            )
        if self.lost:
            plan.remark(f"{self.lost} tiny values of {self.name} lost digits")
        if self.undefined:
            plan.remark(f"{self.undefined} values of {self.name} have no finite result")


def _count(flags: NDArray[np.bool_]) -> int:
    return int(np.count_nonzero(flags))
