"""Walks over the HDUs of a file, and hands out their data in bounded pieces."""

import gzip
import math
import mmap
import os
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, BinaryIO, cast

from ._header import BLOCK, CARD, FitsError, Header, padded

Path = str | os.PathLike[str]

PIECE = 32 << 20  # bytes
STORED_TYPES = {8: "u1", 16: ">i2", 32: ">i4", 64: ">i8", -32: ">f4", -64: ">f8"}
_KEYWORD = re.compile(r"[ -~]{8}")


@dataclass(frozen=True)
class Hdu:
    index: int
    header: Header
    start: int
    data_start: int
    data_size: int  # without padding

    @property
    def end(self) -> int:
        return self.data_start + padded(self.data_size)

    @property
    def kind(self) -> str:
        """IMAGE, COMPRESSED, GROUPS, or the XTENSION of anything else."""
        if self.index == 0:
            return "GROUPS" if self.header.get("GROUPS") is True else "IMAGE"
        return (
            "COMPRESSED"
            if self.header.get("ZIMAGE") is True
            else self.header.text("XTENSION")
        )

    @property
    def is_table(self) -> bool:
        return self.kind in ("BINTABLE", "TABLE")

    @property
    def has_image(self) -> bool:
        return self.kind in ("IMAGE", "COMPRESSED") and self.data_size > 0

    @property
    def shape(self) -> tuple[int, ...]:
        return _axes(self.header, "Z" * (self.kind == "COMPRESSED"))[::-1]

    @property
    def stored_type(self) -> str:
        return _stored_type(self.header, "Z" * (self.kind == "COMPRESSED"))


def _axes(header: Header, prefix: str = "") -> tuple[int, ...]:
    naxis = min(header.count(prefix + "NAXIS"), 999)
    return tuple(header.count(f"{prefix}NAXIS{axis + 1}") for axis in range(naxis))


def _stored_type(header: Header, prefix: str = "") -> str:
    bitpix = header.get(prefix + "BITPIX")
    if bitpix not in STORED_TYPES:
        raise FitsError(f"{prefix}BITPIX cannot be {bitpix!r}")
    return STORED_TYPES[bitpix]


def _data_size(header: Header) -> int:
    axes, width = _axes(header), int(_stored_type(header)[-1])
    if not axes:
        return 0
    if header.get("GROUPS") is True and axes[0] == 0:
        axes = axes[1:]
    return (
        width
        * header.count("GCOUNT", 1)
        * (header.count("PCOUNT", 0) + math.prod(axes))
    )


@contextmanager
def in_hdu(index: int) -> Iterator[None]:
    try:
        yield
    except FitsError as error:
        raise FitsError(f"HDU {index}: {error}") from None


class FitsFile:
    def __init__(self, stream: BinaryIO, is_plain: bool) -> None:
        self.stream = stream
        self.is_plain = is_plain  # whether the stream is a file's own bytes

    def read(self, start: int, size: int) -> bytes:
        """Return fewer bytes only at the end of the file."""
        try:
            self.stream.seek(min(start, self.size() if self.is_plain else 2**62))
            return self.stream.read(size)
        except EOFError:
            raise FitsError(
                "the file is truncated: its gzip stream breaks off"
            ) from None
        except (gzip.BadGzipFile, zlib.error) as error:
            raise FitsError(f"the gzip stream is damaged: {error}") from None

    def size(self) -> int:
        if self.is_plain:
            return os.fstat(self.stream.fileno()).st_size
        self.read(2**62, 0)  # this also verifies the stream's checksum
        return self.stream.tell()

    def hdus(self) -> Iterator[Hdu]:
        """Yield each HDU; the next step then checks that its data are all there."""
        index = start = 0
        block = self.read(0, BLOCK)
        if not block.startswith(b"SIMPLE  ="):
            raise FitsError("this is not a FITS file: it does not start with SIMPLE")
        while block:
            with in_hdu(index):
                header, length = self._read_header(block)
                hdu = Hdu(index, header, start, start + length, _data_size(header))
            yield hdu
            self.require(hdu)
            index, start, block = index + 1, hdu.end, self._next_block()
            # The standard allows other records after the last HDU.
            if not b"XTENSION".startswith(block[:8]):
                return

    def _next_block(self) -> bytes:
        return self.read(self.stream.tell(), BLOCK)

    def require(self, hdu: Hdu) -> None:
        """Check that an HDU is whole, and move to its end."""
        if (
            not self.is_plain and self.stream.tell() == hdu.end
        ):  # a step back would rewind
            return
        if not self.read(hdu.end - 1, 1):
            raise FitsError(
                f"the file is truncated: HDU {hdu.index} needs {hdu.end} bytes, "
                f"and there are {self.size()}"
            )

    def _read_header(self, block: bytes) -> tuple[Header, int]:
        images: list[str] = []
        while len(block) == BLOCK:
            text = block.decode("latin-1")
            for offset in range(0, BLOCK, CARD):
                image = text[offset : offset + CARD]
                if image.startswith("END     "):
                    return Header(images), padded((len(images) + 1) * CARD)
                images.append(image)
            if not any(_KEYWORD.match(image) for image in images[-3:]):
                raise FitsError("the header has no END card")
            block = self._next_block()
        raise FitsError("the file is truncated: the header breaks off")

    def pieces(
        self, start: int, size: int, multiple: int = 1, mapped: bool = False
    ) -> Iterator[Any]:
        """Yield buffers that hold a whole number of `multiple` bytes each.

        Mapping a piece at a time keeps the rest out of the process's memory.
        """
        step = max(PIECE // multiple, 1) * multiple
        for offset in range(start, start + size, step):
            length = min(step, start + size - offset)
            if mapped and self.is_plain:
                lead = offset % mmap.ALLOCATIONGRANULARITY
                window = mmap.mmap(
                    self.stream.fileno(),
                    lead + length,
                    access=mmap.ACCESS_READ,
                    offset=offset - lead,
                )
                yield memoryview(window)[lead:]
            elif len(piece := self.read(offset, length)) == length:
                yield piece
            else:
                raise FitsError("the file is truncated: its data break off")


@contextmanager
def open_fits(path: Path) -> Iterator[FitsFile]:
    with open(os.fspath(path), "rb") as stream:
        if not stream.seekable():
            raise FitsError("this is a pipe or a device, not a file")
        if stream.peek(2)[:2] == b"\x1f\x8b":
            with gzip.open(stream) as unzipped:
                yield FitsFile(cast(BinaryIO, unzipped), is_plain=False)
        else:
            yield FitsFile(stream, is_plain=True)
