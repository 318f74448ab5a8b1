"""Tile-compressed images, which astropy packs and unpacks."""

import io
import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

from astropy.io import fits
from astropy.utils.exceptions import AstropyUserWarning
from numpy.typing import NDArray

from ._file import FitsFile, Hdu, Path
from ._header import FitsError, Header, keyword_of

# The cards that say how the tiles are stored, as against what the image is.
_LEADING = r"XTENSION|BITPIX|NAXIS\d*|PCOUNT|GCOUNT|TFIELDS|TTYPE\d+|TFORM\d+"
_METHOD = (
    r"ZCMPTYPE|ZTILE\d+|ZNAME\d+|ZVAL\d+|ZQUANTIZ|ZDITHER0|ZSCALE|ZZERO|ZBLANK|THEAP"
)


def unpack(path: Path, hdu: Hdu) -> tuple[NDArray[Any], int | None]:
    """Return the stored values, before BSCALE and BZERO, and their blank."""
    try:
        # An open file, because astropy would fetch a name that looks like a URL.
        with (
            _without_header_warnings(),
            open(os.fspath(path), "rb") as stream,
            fits.open(stream, do_not_scale_image_data=True, uint=False) as hdus,
        ):
            # astropy maps each tile's ZBLANK to one BLANK.
            image = hdus[hdu.index]
            return image.data, image.header.get("BLANK", hdu.header.get("ZBLANK"))
    except Exception as error:  # the codecs raise all manner of classes
        raise FitsError(f"the compressed image cannot be unpacked: {error}") from error


@contextmanager
def _without_header_warnings() -> Iterator[None]:
    """astropy remarks on cards that we do not use, and on the BLANK that it adds."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", AstropyUserWarning)
        yield


def pack_losslessly(values: NDArray[Any], header: Header) -> bytes:
    """Return the data of an HDU of floats, and fit its header to them."""
    buffer: BinaryIO = io.BytesIO()
    fits.CompImageHDU(values, compression_type="GZIP_2", quantize_level=0).writeto(
        buffer
    )
    file = FitsFile(buffer, is_plain=False)
    _, packed = file.hdus()

    def cards(pattern: str) -> list[str]:
        return [
            image
            for image in packed.header.images
            if re.fullmatch(pattern, keyword_of(image))
        ]

    header.remove(f"{_LEADING}|{_METHOD}|TUNIT\\d+")
    place = (
        next(
            i for i, image in enumerate(header.images) if keyword_of(image) == "ZIMAGE"
        )
        + 1
    )
    header.images[place:place] = cards(_METHOD)
    header.images[:0] = cards(_LEADING)
    return file.read(packed.data_start, packed.end - packed.data_start)
