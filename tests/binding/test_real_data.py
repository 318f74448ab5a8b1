import numpy as np
import pytest
from support import REAL_FILES, assert_same_bits, needs_real_files

from pywcsunits import convert

fits = pytest.importorskip("astropy.io.fits")
pytestmark = needs_real_files


@pytest.mark.parametrize("name", ["vla_first_freq.fits", "gildas_cube_vrad.fits"])
def test_radio_images(name):
    with fits.open(REAL_FILES / name) as hdus:
        data = hdus[0].data
        result = convert(data, hdus[0].header["BUNIT"], "mJy/beam")
        assert_same_bits(result, data.astype(np.float64) * 1000)


def test_a_table_column():
    with fits.open(REAL_FILES / "gaia_table.fits") as hdus:
        column = hdus[1].data["ra_error"]
        result = convert(column, hdus[1].columns["ra_error"].unit, "deg")
        assert_same_bits(result, column.astype(np.float64) * (1 / 3_600_000))
