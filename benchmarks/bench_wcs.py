"""Linear world coordinates, against astropy.wcs."""

from collections.abc import Iterator

import numpy as np
from astropy.wcs import WCS
from results import OURS, Comparison, compare

from pywcsunits.wcs import LinearWCS

DIAGONAL = {
    f"{name}{axis}": value * axis
    for name, value in {"CRPIX": 100.5, "CRVAL": 1e4, "CDELT": 0.25}.items()
    for axis in (1, 2, 3)
}
FULL = DIAGONAL | {f"PC{i}_{j}": 0.1 for i in (1, 2, 3) for j in (1, 2, 3) if i != j}


def race(name: str, header: dict[str, float]) -> Comparison:
    ours, theirs = LinearWCS.from_header(header), WCS(header)
    pixels = np.random.default_rng(0).uniform(0, 1000, (10**6, 3))
    expected = theirs.wcs_pix2world(pixels, 0)
    return compare(
        f"1e6 points on 3 axes, {name} matrix",
        {
            OURS: lambda: ours.pixel_to_world(pixels),
            "astropy.wcs": lambda: theirs.wcs_pix2world(pixels, 0),
        },
        ("astropy.wcs",),
        2,
        lambda _, world: np.testing.assert_allclose(world, expected, rtol=1e-14),
    )


def run() -> Iterator[Comparison]:
    yield race("diagonal", DIAGONAL)
    yield race("full", FULL)
