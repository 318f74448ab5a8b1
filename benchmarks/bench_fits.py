"""Reading and rewriting large FITS files. It needs 9 GB in the temporary folder."""

import math
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import astropy.units as u
import numpy as np
from astropy.io import fits
from bench_resources import peak_growth
from results import OURS, Bound, Comparison, compare

from pywcsunits.fits import read

PLANE = (4096, 4096)


def write_cube(path: Path, dtype: str, gibibytes: int, **cards: Any) -> Path:
    plane = np.random.default_rng(0).uniform(1, 3e4, PLANE).astype(dtype)
    count = (gibibytes << 30) // plane.nbytes
    header = fits.PrimaryHDU(plane[np.newaxis]).header
    header.update(NAXIS3=count, BUNIT="Jy/beam", **cards)
    with fits.StreamingHDU(str(path), header) as stream:
        for _ in range(count):
            stream.write(plane)
    return path


def reading(name: str, path: Path) -> Iterator[Comparison | Bound]:
    def with_astropy() -> Any:
        data, header = fits.getdata(path, header=True)
        return u.Quantity(data, header["BUNIT"], copy=False).to_value("mJy/beam")

    expected = with_astropy()[:, ::64].copy()

    def check(contender: str, result: Any) -> None:
        assert result.itemsize == 4, contender
        np.testing.assert_allclose(result[:, ::64], expected, rtol=3e-7)

    jobs = {OURS: lambda: read(path, "mJy/beam", dtype="f4"), "astropy": with_astropy}
    yield compare(f"read 1 GiB of {name}", jobs, ("astropy",), 2, check, rounds=7)
    if sys.platform == "linux":
        call = f"read({str(path)!r}, 'mJy/beam', dtype='f4')"
        peak = peak_growth("from pywcsunits.fits import read", call)
        output = 4 * len(expected) * math.prod(PLANE) / 1e6
        yield Bound(
            f"memory of fits.read over its output's, {name}", peak / output, 1.1
        )


def run() -> Iterator[Comparison | Bound]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "in.fits"
        for name, dtype, cards in [
            ("float32", "f4", {}),
            ("scaled int16", "i2", {"BSCALE": 0.25, "BZERO": 100.0, "BLANK": -1}),
        ]:
            yield from reading(name, write_cube(path, dtype, 1, **cards))
            path.unlink()
        if sys.platform == "linux":
            paths = str(write_cube(path, "f4", 4)), f"{folder}/out.fits"
            # The imports count too.
            call = (
                f"import_module('pywcsunits.fits').rewrite(*{paths}, data='mJy/beam')"
            )
            peak = peak_growth("from importlib import import_module", call)
            yield Bound("memory to rewrite 4 GiB", peak, 300, " MB")
