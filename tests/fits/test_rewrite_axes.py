"""Rewriting moves no pixel."""

import warnings

import numpy as np
import pytest
from fits_files import (
    SKY,
    VELOCITY,
    fits,
    image,
    table,
    write,
)
from numpy.testing import assert_allclose

from pywcsunits.fits import rewrite
from pywcsunits.wcs import LinearWCS

WCS = pytest.importorskip("astropy.wcs").WCS
RNG = np.random.default_rng(15)


@pytest.mark.parametrize("key", [" ", "B"])
@pytest.mark.parametrize(
    "matrix",
    [
        {},
        {"TCROT2": 20.0},
        {"TP1_2": 0.3, "TP2_1": -0.2, "TP1_1": 0.9},
        {"TC1_1": 1.0, "TC1_2": 2.0, "TC2_1": 3.0, "TC2_2": 4.0},
    ],
)
def test_a_columns_own_coordinates_stay_true(source, target, matrix, key):
    cards = {"TCRP1": 5.0, "TCRV1": 7.0, "TCDE2": 0.5, **matrix}
    cards = {name + key.strip(): value for name, value in cards.items()}
    write(
        source, table([("x", "D", "degC", [1, 2]), ("y", "I", "mm", [3, 4])], **cards)
    )
    rewrite(source, target, columns={"x": "mK", "y": "um"})

    def world(path):
        data, header = fits.getdata(path, header=True)
        return LinearWCS.from_header(header, key).pixel_to_world(
            np.stack([data["x"], data["y"]], -1), 1
        )

    assert_allclose(world(target), world(source), rtol=0, atol=1e-11)


@pytest.mark.parametrize(
    "axes", [{1: "deg", 3: "km/s"}, {"1": "deg", "2": "degrees", "3": "km/s"}]
)
@pytest.mark.parametrize(
    "matrix",
    [
        {"CROTA2": 30.0},
        {"PC1_2": 0.2},
        {"CD1_1": 1.0, "CD1_2": 0.5, "CD2_2": 2.0, "CD3_3": 9.0},
    ],
)
def test_no_pixel_moves_when_an_axis_changes(source, target, matrix, axes):
    write(source, image(np.ones((2, 2, 2)), **SKY, **VELOCITY, **matrix))
    rewrite(source, target, axes=axes)
    pixels, header = RNG.uniform(0, 99, (9, 3)), fits.getheader(target)
    assert (header["CUNIT1"], header["CRVAL1"], header["CUNIT3"], header["CRDER3"]) == (
        "deg",
        2.5,
        "km/s",
        0.02,
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        old, new = (
            WCS(str(path)).wcs_pix2world(pixels, 0) for path in (source, target)
        )
    assert_allclose(new, old, rtol=1e-11)


def test_an_alternate_axis(source, target):
    write(source, image([1.0], CUNIT1="Hz", CRVAL1=1.0, CUNIT1W="nm", CRVAL1W=2.0))
    rewrite(source, target, axes={"1W": "Angstrom"})
    assert [fits.getval(target, key) for key in ["CRVAL1", "CRVAL1W", "CDELT1W"]] == [
        1,
        20,
        10,
    ]
