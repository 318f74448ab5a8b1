"""Dask, xarray, astropy and multiprocessing."""

import multiprocessing

import numpy as np
import pytest
from support import output_of

from pywcsunits import IncompatibleUnitsError, UnitConverter

KM = UnitConverter("km", "m")


@pytest.fixture
def da():
    return pytest.importorskip("dask.array")


@pytest.fixture
def xr():
    return pytest.importorskip("xarray")


@pytest.fixture
def u():
    return pytest.importorskip("astropy.units")


def test_no_optional_package_is_imported():
    code = """
import sys, numpy, pywcsunits
pywcsunits.convert(numpy.ma.ones(3), "kilometres", "m", dialect="lenient")
print({"dask", "xarray", "astropy"} & set(sys.modules))
"""
    assert output_of(code) == "set()"


def test_a_dask_array_stays_lazy(da):
    computed = []
    values = np.arange(30, dtype=">i2").reshape(5, 6)
    source = da.from_array(values, chunks=((2, 3), (1, 5)))
    source = source.map_blocks(lambda x: computed.append(1) or x, meta=values[:0, :0])
    result = KM.convert(source, dtype="f4")
    assert (result.chunks, result.dtype, computed) == (source.chunks, np.float32, [])
    assert np.array_equal(result.compute(), values * 1000.0)
    assert KM.convert(source[1, 1]).compute() == 7000


def test_different_conversions_of_one_dask_array_stay_apart(da):
    source = da.ones(4, chunks=2)
    results = [
        KM.convert(source),
        KM.inverse().convert(source),
        KM.convert(source, dtype="f4"),
    ]
    assert len({result.name for result in results}) == 3
    assert (results[0] + results[1]).compute().tolist() == [1000.001] * 4


def test_a_dask_array_keeps_its_mask(da):
    result = KM.convert(da.ma.masked_equal(da.arange(3, chunks=2), 1))
    assert result.compute().tolist() == [0, None, 2000]


def test_bad_dask_calls_fail_at_once(da):
    with pytest.raises(TypeError, match="cannot convert"):
        KM.convert(da.ones(3, dtype="m8[s]"))
    with pytest.raises(TypeError, match="out="):
        KM.convert(da.ones(3), out=np.ones(3))


def test_a_cluster_converts_more_than_fits_in_its_memory():
    pytest.importorskip("distributed")
    code = """
import dask.array as da, pywcsunits
from distributed import Client, LocalCluster
with LocalCluster(n_workers=2, threads_per_worker=1, memory_limit="400MB",
                  host="127.0.0.1", dashboard_address=None) as cluster, Client(cluster):
    source = da.arange(400_000_000, chunks=2_000_000, dtype="i8")  # 3.2 GB
    result = pywcsunits.UnitConverter("byte", "bit").convert(source)
    print(result.chunks == source.chunks, int((result == source * 8).sum().compute()))
"""
    assert output_of(code) == "True 400000000"


@pytest.mark.parametrize("method", ["fork", "spawn"])
@pytest.mark.filterwarnings(
    "ignore:.*multi-threaded:DeprecationWarning"
)  # Dask's threads
def test_multiprocessing(method):
    values = np.arange(1e6)
    expected = KM.convert(values, threads=2)
    with multiprocessing.get_context(method).Pool(2) as pool:
        results = pool.map_async(KM.convert, [values] * 3).get(60)
    assert all(np.array_equal(result, expected) for result in results)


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


def test_a_quantity_in_the_right_unit_is_converted(u):
    for unit, have, want, expected in [
        (u.km, "KM", "m", 1e3),
        (u.kpc, "10**3 pc", "pc", 1e3),
        (u.Unit("1e-17 erg/(s cm2 AA)"), "10**-20 W/m2/Angstrom", "W/m2/nm", 1e-19),
        (u.dex(u.cm / u.s**2), "log(cm/s2)", "log(m/s2)", -1),
        (u.deg_C, "degC", "K", 274.15),
        (u.uas, "uas", "mas", 1e-3),
    ]:
        result = UnitConverter(have, want, dialect="lenient").convert([1] * unit)
        assert (type(result), result.tolist()) == (np.ndarray, [expected])


def test_a_contradicting_unit_is_an_error(u):
    from astropy.nddata import CCDData
    from astropy.table import Column, MaskedColumn
    from astropy.utils.masked import Masked

    for values in [
        [1] * u.m,
        1 * u.s,
        [1] * u.one,
        [1] * u.imperial.mi,
        [[1] * u.km, [1] * u.m],
        Column([1], unit="m"),
        np.ma.array([1] * u.m, mask=[0]),
        [1] * u.Unit("1.0000004 km"),
        MaskedColumn([1], unit="m"),
        Masked([1] * u.m),
        CCDData(np.ones((1, 1)), unit="m"),
    ]:
        with pytest.raises(IncompatibleUnitsError, match="converter's have is 'km'"):
            KM.convert(values)


def test_a_unit_that_astropy_has_read_is_not_guessed_at(u):
    from astropy.table import Column

    with pytest.raises(IncompatibleUnitsError):
        UnitConverter("Angstrom", "nm").convert([1] * u.A)
    assert UnitConverter("km/s", "m/s").convert(Column([1], unit="KM/S")) == 1000


def test_out_may_not_end_up_with_the_wrong_unit(u):
    values = [1.0] * u.km
    with pytest.raises(IncompatibleUnitsError, match="out is in 'km'"):
        KM.convert(values, out=values)
    assert values == 1 * u.km
    assert KM.convert(values, out=[0.0] * u.m) == 1000 * u.m


def test_astropy_masks_are_kept(u):
    from astropy.table import Column, MaskedColumn
    from astropy.utils.masked import Masked

    assert KM.convert(Column([1])).tolist() == [1000]
    column = MaskedColumn([1, 2], mask=[0, 1], unit="KM")
    assert KM.convert(column).tolist() == [1000, None]
    result = KM.convert(Masked([1, 2] * u.km, mask=[0, 1]))
    assert isinstance(result, Masked)
    assert (result.unmasked.tolist(), result.mask.tolist()) == ([1000, 2000], [0, 1])
    out = Masked(np.zeros(2))
    assert KM.convert(column, out=out).mask.tolist() == [0, 1]
