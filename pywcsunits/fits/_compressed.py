"""Tile-compressed images, which astropy packs and unpacks."""

import io
import os
import re
from typing import Any, BinaryIO

from astropy.io import fits
from numpy.typing import NDArray

from ._file import FitsFile, Hdu, Path
from ._header import FitsError, Header, keyword_of

# The cards that say how the tiles are stored, as against what the image is.
_LEADING = r"XTENSION|BITPIX|NAXIS\d*|PCOUNT|GCOUNT|TFIELDS|TTYPE\d+|TFORM\d+"
_METHOD = (
    r"ZCMPTYPE|ZTILE\d+|ZNAME\d+|ZVAL\d+|ZQUANTIZ|ZDITHER0|ZSCALE|ZZERO|ZBLANK|THEAP"
)


def unpack(path: Path, hdu: Hdu) -> NDArray[Any]:
    """Return the stored values, before BSCALE and BZERO."""
    try:
        # An open file, because astropy would fetch a name that looks like a URL.
        with (
            open(os.fspath(path), "rb") as stream,
            fits.open(stream, do_not_scale_image_data=True, uint=False) as hdus,
        ):
            stored: NDArray[Any] = hdus[hdu.index].data
            return stored
    except Exception as error:  # the codecs raise all manner of classes
        raise FitsError(f"the compressed image cannot be unpacked: {error}") from error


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
