"""astropy's quantities and masks."""

import numpy as np
import pytest
from support import output_of

from pywcsunits import IncompatibleUnitsError, UnitConverter

KM = UnitConverter("km", "m")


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
