"""The units and masks that foreign arrays carry."""

import collections
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from pywcsunits import UnitConverter, UnitError, convert
from pywcsunits.frame import Axis, Frame
from pywcsunits.wcs import LinearWCS

u = pytest.importorskip("astropy.units")
pint = pytest.importorskip("pint")
unyt = pytest.importorskip("unyt")
xarray = pytest.importorskip("xarray")
pandas = pytest.importorskip("pandas")
dask = pytest.importorskip("dask.array")
table = pytest.importorskip("astropy.table")
nddata = pytest.importorskip("astropy.nddata")


class Variable:
    """As netCDF4's."""

    def __init__(self, values, units):
        self.values, self.units = values, units

    def __array__(self, dtype=None, copy=None):
        return self.values


CARRIERS = {
    "Quantity": u.Quantity,
    "pint": pint.Quantity,
    "unyt": unyt.unyt_array,
    "Column": lambda x, unit: table.Column(x, unit=unit),
    "MaskedColumn": lambda x, unit: table.MaskedColumn(x, unit=unit),
    "NDData": lambda x, unit: nddata.NDData(x, unit=unit),
    "xarray attribute": lambda x, unit: xarray.DataArray(x, attrs={"units": unit}),
    "pint in xarray": lambda x, unit: xarray.DataArray(pint.Quantity(x, unit)),
    "Dask in pint": lambda x, unit: pint.Quantity(dask.from_array(x), unit),
    "deque": lambda x, unit: collections.deque(row * u.Unit(unit) for row in x),
    "nested": lambda x, unit: [[pint.Quantity(v, unit) for v in row] for row in x],
    "netCDF": Variable,
}
VELOCITY = LinearWCS.from_header(
    {"CTYPE1": "VRAD", "CUNIT1": "m/s", "CRPIX1": 1.0, "CDELT1": 100.0}
)
FRAME = Frame([Axis(unit="m/s")], active_units=True)
CALLS = {
    "convert": (UnitConverter("m/s", "km/s").convert, 0.2),
    "world_to_pixel": (VELOCITY.world_to_pixel, 2),
    "mapping": (FRAME.mapping_to(FRAME.with_unit(0, "cm/s")), 2e4),
    "distance": (lambda points: FRAME.distance([0], points), 200),
}


@pytest.mark.parametrize("carrier", CARRIERS)
@pytest.mark.parametrize("name", CALLS)
def test_a_carried_unit_must_be_the_expected_one(carrier, name):
    (call, expected), values = CALLS[name], np.array([[200.0]])
    assert_allclose(np.asarray(call(CARRIERS[carrier](values, "m/s"))), expected)
    with pytest.raises(UnitError, match="km") as caught:
        call(CARRIERS[carrier](values, "km/s"))
    assert pickle.loads(pickle.dumps(caught.value)).code == 10


@pytest.mark.parametrize(
    ("make", "unit", "have"),
    [
        (pint.Quantity, "angstrom", "Angstrom"),
        (pint.Quantity, "erg/s/cm**2/micron", "erg/s/cm2/um"),
        (pint.Quantity, "degC", "degC"),
        (pint.Quantity, "parsec/year", "pc/yr"),
        (pint.Quantity, "mile/hour", "1609.344 m/h"),
        (pint.Quantity, "count/arcsec**2", "count/arcsec2"),
        (pint.Quantity, "", ""),
        (unyt.unyt_array, "Msun/pc**2", "solMass/pc2"),
        (unyt.unyt_array, "degree", "deg"),
        (unyt.unyt_array, "mJy", "mJy"),
        (unyt.unyt_array, "1e-17*erg/s", "1e-17 erg/s"),
        (unyt.unyt_array, "G", "G"),
        (u.Quantity, "K", "K (Tmb)"),
    ],
)
def test_other_packages_spellings(make, unit, have):
    assert convert(make([1.0], unit), have, have, dialect="lenient") == 1


def test_a_symbol_is_not_taken_for_ours():
    with pytest.raises(UnitError):
        convert(pint.Quantity([1.0], "molar_gas_constant"), "R", "R")


@pytest.mark.parametrize("name", CALLS)
def test_a_mask_comes_back(name):
    call, expected = CALLS[name]
    result = call(np.ma.array([[200.0], [5.0]], mask=[[0], [1]]))
    assert np.ravel(result.mask).tolist() == [False, True]
    assert result.compressed() == pytest.approx([expected])


def test_pixels_are_no_lengths():
    assert VELOCITY.pixel_to_world([[1]] * u.pix) == 100
    with pytest.raises(UnitError):
        VELOCITY.pixel_to_world([[1]] * u.m)


@pytest.mark.filterwarnings("ignore")
def test_a_spectral_cube_keeps_its_mask():
    spectral_cube = pytest.importorskip("spectral_cube")
    fits = pytest.importorskip("astropy.io.fits")
    hdu = fits.PrimaryHDU(np.arange(8.0).reshape(2, 2, 2))
    hdu.header.update(CTYPE1="RA---SIN", CTYPE2="DEC--SIN", CTYPE3="FREQ", BUNIT="K")
    cube = spectral_cube.SpectralCube.read(hdu)
    cube = cube.with_mask(cube > 2 * u.K).with_fill_value(0)
    assert convert(cube, "K", "mK").compressed().tolist() == [3e3, 4e3, 5e3, 6e3, 7e3]
    assert np.ma.masked_invalid(convert(cube[:, 1, 1], "K", "mK")).tolist() == [
        3e3,
        7e3,
    ]
    for part in cube, cube[0], cube[:, 0, 0]:
        with pytest.raises(UnitError):
            convert(part, "mK", "K")


@pytest.mark.parametrize("is_lazy", [False, True])
def test_a_packed_xarray_is_unpacked(is_lazy):
    packing = {
        "scale_factor": 0.5,
        "add_offset": 1.0,
        "_FillValue": -1,
        "valid_max": 99,
    }
    packed = xarray.DataArray(
        np.array([10, -1], "i2"), attrs={"units": "km", **packing}
    )
    result = convert(packed.chunk() if is_lazy else packed, "km", "m")
    assert (result.attrs, result.chunks is not None) == ({"units": "m"}, is_lazy)
    assert_array_equal(result, [6000, np.nan])


def test_missing_values_of_pandas():
    series = pandas.Series([1, None], dtype="Int64")
    assert_array_equal(convert(series, "km", "m"), [1000, np.nan])
    with pytest.raises(UnitError):
        convert(pandas.Series([1 * u.m, 2 * u.m], dtype=object), "km", "m")


@pytest.mark.parametrize("dtype", ["c8", ">c8", "c16", ">c16"])
def test_complex_values_are_scaled(dtype):
    values = (np.arange(6).reshape(2, 3) * (1 + 2j)).astype(dtype).T
    result = convert(values, "Jy", "mJy")
    assert result.dtype == "c16"
    assert_array_equal(result, values * 1000)
    assert convert(values, "Jy", "mJy", dtype="c8").dtype == "c8"
    assert_array_equal(convert(dask.from_array(values), "Jy", "mJy"), result)
    assert convert(values, "Jy", "mJy", out=values) is values
    assert_array_equal(values, result)
    assert convert(1j, "Jy", "mJy") == 1000j


@pytest.mark.parametrize(
    ("units", "keywords"),
    [
        (("log(Hz)", "log(kHz)"), {}),
        (("Jy", "mJy"), {"dtype": "f8"}),
        (("Jy", "mJy"), {"out": np.zeros(1)}),
    ],
)
def test_an_imaginary_part_is_never_dropped_or_shifted(units, keywords):
    with pytest.raises(TypeError, match="complex"):
        convert(np.array([1j]), *units, **keywords)
