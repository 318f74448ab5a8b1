"""xarray's arrays."""

import pytest

from pywcsunits import IncompatibleUnitsError, UnitConverter

KM = UnitConverter("km", "m")


@pytest.fixture
def da():
    return pytest.importorskip("dask.array")


@pytest.fixture
def xr():
    return pytest.importorskip("xarray")


def test_a_data_array_keeps_its_labels(xr):
    source = xr.DataArray(
        [1, 2], {"x": [5, 6]}, "x", "depth", {"units": "KM", "note": "kept"}
    )
    source.encoding = {"dtype": "int16"}
    result = KM.convert(source)
    expected = xr.DataArray(
        [1e3, 2e3], {"x": [5, 6]}, "x", "depth", {"units": "m", "note": "kept"}
    )
    xr.testing.assert_identical(result, expected)
    assert (result.encoding, source.encoding, source.attrs["units"]) == (
        {},
        {"dtype": "int16"},
        "KM",
    )
    assert KM.convert(xr.DataArray([1])).attrs == {}


def test_a_data_array_stays_lazy(xr, da):
    result = KM.convert(xr.DataArray(da.ones(4, chunks=2)))
    assert result.chunks == ((2, 2),)
    assert result.values.tolist() == [1000] * 4


def test_a_units_attribute_may_not_contradict_have(xr):
    with pytest.raises(IncompatibleUnitsError, match="is in 'meters'"):
        KM.convert(xr.DataArray([1], attrs={"units": "meters"}))
    with pytest.raises(IncompatibleUnitsError):
        KM.convert([xr.DataArray([1], attrs={"units": b"m"})])
    assert KM.convert(xr.DataArray([1], attrs={"units": "see notes"})).units == "m"
