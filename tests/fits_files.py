"""Makes FITS files for the tests."""

import gzip
import re
import shutil
import subprocess

import numpy as np
import pytest

fits = pytest.importorskip("astropy.io.fits")

SKY = {
    "CTYPE1": "RA---TAN",
    "CTYPE2": "DEC--TAN",
    "CUNIT1": "arcsec",
    "CUNIT2": "arcsec",
    "CRVAL1": 9e3,
    "CRVAL2": 7e3,
    "CDELT1": -2.0,
}
VELOCITY = {
    "CTYPE3": "VOPT-F2W",
    "CUNIT3": "m/s",
    "CRVAL3": 5e4,
    "CRDER3": 20.0,
    "RESTFRQ": 1.4e9,
}


def image(values, cls=None, **cards):
    """Return an HDU that stores exactly these values, whatever BSCALE says."""
    hdu = (cls or fits.PrimaryHDU)(np.asarray(values))
    hdu.header.update(cards)
    return hdu


def extension(values, **cards):
    return image(values, fits.ImageHDU, **cards)


def table(columns, cls=None, **cards):
    """Columns are (name, format, unit, values)."""
    made = [
        fits.Column(n, form, unit, array=np.asarray(v)) for n, form, unit, v in columns
    ]
    hdu = (cls or fits.BinTableHDU).from_columns(made)
    return hdu, cards


def write(path, *hdus, checksum=False):
    """Write the HDUs. A table's cards go in afterwards, so astropy scales nothing."""
    plain = [hdu[0] if isinstance(hdu, tuple) else hdu for hdu in hdus]
    lead = [] if isinstance(plain[0], fits.PrimaryHDU) else [fits.PrimaryHDU()]
    fits.HDUList(lead + plain).writeto(path, checksum=checksum, overwrite=True)
    for index, hdu in enumerate(hdus, len(lead)):
        if isinstance(hdu, tuple):
            add_cards(
                path,
                index,
                [fits.Card(*card).image.encode() for card in hdu[1].items()],
            )
    return path


def add_cards(path, index, images):
    """Insert raw cards before the END of one header."""
    with fits.open(path) as hdus:
        start, end = (hdus.fileinfo(index)[key] for key in ("hdrLoc", "datLoc"))
    data = path.read_bytes()
    header = (
        data[start:end].rstrip()[:-3] + b"".join(i.ljust(80) for i in images) + b"END"
    )
    path.write_bytes(
        data[:start] + header.ljust(-(-len(header) // 2880) * 2880) + data[end:]
    )


def zipped(path):
    target = path.with_name(path.name + ".gz")
    target.write_bytes(gzip.compress(path.read_bytes()))
    return target


def complaints(path):
    """Return fitsverify's warnings and errors, without their card numbers."""
    if not shutil.which("fitsverify"):
        pytest.skip("needs fitsverify")
    report = subprocess.run(
        ["fitsverify", path], capture_output=True, encoding="latin-1"
    )
    assert (
        "Verification" in report.stdout + report.stderr
        or "Abort" in report.stdout + report.stderr
    )
    found = re.findall(
        r"^\*\*\* (?:Error|Warning): +(.{0,45})", report.stdout + report.stderr, re.M
    )
    return {re.sub(r"#\d+", "", line).strip()[:38] for line in found}
