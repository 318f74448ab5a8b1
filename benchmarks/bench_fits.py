"""Reading and rewriting large FITS files. It needs 9 GB in the temporary folder."""

import math
import sys
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import astropy.units as u
import numpy as np
from astropy.io import fits
from astropy.table import Table
from bench_resources import peak_growth
from results import OURS, Bound, Comparison, compare
from spectral_cube import SpectralCube

from pywcsunits.fits import read

PLANE = (4096, 4096)


def write_cube(
    path: Path, dtype: str, gibibytes: int, shape: tuple[int, int] = PLANE, **cards: Any
) -> Path:
    plane = np.random.default_rng(0).uniform(1, 3e4, shape).astype(dtype)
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


def to_kelvins(folder: Path) -> Iterator[Comparison]:
    """A cube of 256 channels, with one beam and with one for each channel."""
    cards = {
        "CTYPE1": "RA---SIN",
        "CTYPE2": "DEC--SIN",
        "CDELT1": -1e-5,
        "CDELT2": 1e-5,
    }
    cards |= {"CTYPE3": "FREQ", "CUNIT3": "Hz", "CRVAL3": 2.3e11, "CDELT3": 1e6}
    widths, path = np.linspace(1.0, 1.1, 256), folder / "cube.fits"
    columns = {"BMAJ": widths, "BMIN": widths * 0.9, "BPA": 0 * widths}
    beams = fits.BinTableHDU(
        Table(columns, units=["arcsec", "arcsec", "deg"]), name="BEAMS"
    )

    def with_spectral_cube() -> Any:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            cube = SpectralCube.read(path)
            cube.allow_huge_operations = True
            return cube.to(u.K).unitless_filled_data[:]

    for name, must, beam in [
        ("one beam", 3, {"BMAJ": 3e-4, "BMIN": 2e-4, "BPA": 0.0}),
        ("a beam for each channel", 8, {"CASAMBM": True}),
    ]:
        write_cube(path, "f4", 1, (1024, 1024), **cards, **beam)
        if "CASAMBM" in beam:
            fits.append(path, beams.data, beams.header)
        expected = with_spectral_cube()[:, ::64].copy()

        def check(contender: str, result: Any, expected: Any = expected) -> None:
            if contender != "our plain read":
                np.testing.assert_allclose(result[:, ::64], expected, rtol=1e-6)

        ours = {OURS: lambda: read(path, "K", dtype="f4")}
        case, plain = f"read 1 GiB as K, {name}", "our plain read"
        jobs = ours | {"spectral-cube": with_spectral_cube}
        yield compare(case, jobs, ("spectral-cube",), must, check, rounds=3)
        jobs = ours | {plain: lambda: read(path, "mJy/beam", dtype="f4")}
        yield compare(case, jobs, (plain,), 1 / 1.15, check, rounds=9)
        path.unlink()


def run() -> Iterator[Comparison | Bound]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "in.fits"
        for name, dtype, cards in [
            ("float32", "f4", {}),
            ("scaled int16", "i2", {"BSCALE": 0.25, "BZERO": 100.0, "BLANK": -1}),
        ]:
            yield from reading(name, write_cube(path, dtype, 1, **cards))
            path.unlink()
        yield from to_kelvins(Path(folder))
        if sys.platform == "linux":
            cards = {"BMAJ": 3e-4, "BMIN": 2e-4, "CTYPE3": "FREQ", "CRVAL3": 1e3}
            paths = str(write_cube(path, "f4", 4, **cards)), f"{folder}/out.fits"
            # The imports count too.
            call = f"import_module('pywcsunits.fits').rewrite(*{paths}, data='K')"
            peak = peak_growth("from importlib import import_module", call)
            yield Bound("memory to rewrite 4 GiB as K", peak, 300, " MB")
