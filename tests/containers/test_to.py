"""`to`, which keeps the kind of its input; and packages' units as have and want."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

from pywcsunits import MissingFactError, PhysicalConverter, UnitConverter, UnitError, to

u = pytest.importorskip("astropy.units")
pint = pytest.importorskip("pint")
unyt = pytest.importorskip("unyt")
xarray = pytest.importorskip("xarray")
pandas = pytest.importorskip("pandas")
nddata = pytest.importorskip("astropy.nddata")
table = pytest.importorskip("astropy.table")
Masked = pytest.importorskip("astropy.utils.masked").Masked
Angle = pytest.importorskip("astropy.coordinates").Angle
X = np.array([1.0, 2.0])
RADIO = {"at": "230.538 GHz", "beam": "1 arcsec"}
KELVINS = 22.99476265022792


@pytest.mark.parametrize(
    ("have", "want", "scale"),
    [
        (u.km / u.s, "m/s", 1e3),
        (u.Unit("1e-17 erg/(s cm2 Angstrom)"), u.W / u.m**2 / u.nm, 1e-19),
        (u.electron / u.h, u.electron / u.min, 1 / 60),
        (u.mS, u.S, 1e-3),
        (pint.Unit("angstrom"), u.nm, 0.1),
        (unyt.km, pint.Unit("mm"), 1e6),
    ],
)
def test_units_as_have_and_want(have, want, scale):
    for converter in UnitConverter(have, want), PhysicalConverter(have, want):
        assert pickle.loads(pickle.dumps(converter)).convert(1) == pytest.approx(
            scale, 1e-15
        )


def test_nothing_is_guessed_of_a_unit_that_a_package_has_read():
    for call in lambda: UnitConverter(u.A, "nm"), lambda: to(X * u.A, "nm"):
        with pytest.raises(UnitError):
            call()


@pytest.mark.parametrize(
    ("quantity", "want", "facts", "expected"),
    [
        (X * u.Jy / u.beam, "K", RADIO, X * KELVINS * u.K),
        (X * u.Jy, "ABmag", {}, (X * u.Jy).to(u.ABmag)),
        (X * u.ABmag, u.uJy, {}, (X * u.ABmag).to(u.uJy)),
        (
            X * u.mag(u.AB / u.arcsec**2),
            "ABmag/arcmin2",
            {},
            (X - 2.5 * np.log10(3600)) * u.mag(u.AB / u.arcmin**2),
        ),
        (
            X * u.GHz,
            "km/s (radio)",
            {"rest": 2 * u.GHz},
            (1 - X / 2) * 299792.458 * u.km / u.s,
        ),
        (X * u.deg_C, "1e-3 K", {}, (X + 273.15) * 1e3 * u.mK),
        (Angle(X, "deg"), "arcmin", {}, Angle(X * 60, "arcmin")),
        (Masked(X * u.km, [0, 1]), "m", {}, Masked(X * 1e3 * u.m, [0, 1])),
    ],
)
def test_quantities(quantity, want, facts, expected):
    result = to(quantity, want, **facts)
    assert (type(result), result.unit) == (type(expected), expected.unit)
    assert_allclose(np.asarray(result), np.asarray(expected), rtol=1e-14)


@pytest.mark.parametrize("make", [pint.Quantity, unyt.unyt_array])
def test_pint_and_unyt(make):
    result = to(make(X, "GHz"), "Angstrom")
    assert (type(result), result.units) == (
        type(make(X, "m")),
        make(X, "angstrom").units,
    )
    assert_allclose(
        result.to("m").tolist() if make is not pint.Quantity else result.m_as("m"),
        0.299792458 / X,
    )
    with pytest.raises(UnitError, match="has no unit for"):
        to(make(X, "K"), "Jy/beam", **RADIO)


def test_a_column_and_a_list():
    result = to(table.MaskedColumn(X, "v", mask=[0, 1], unit="km"), "m", dtype="f4")
    assert (result.name, result.unit, result.dtype, result.tolist()) == (
        "v",
        u.m,
        "f4",
        [1e3, None],
    )
    assert to([1 * u.km, 2 * u.mm], "m") == [1000 * u.m, 0.002 * u.m]


@pytest.mark.parametrize("cls", [nddata.NDData, nddata.CCDData])
@pytest.mark.parametrize(
    ("kind", "power"),
    [
        (nddata.StdDevUncertainty, 1),
        (nddata.VarianceUncertainty, 2),
        (nddata.InverseVariance, -2),
    ],
)
def test_nddata(cls, kind, power):
    errors = kind(np.full(2, 100.0**power), unit=u.mJy**power)
    data = cls(
        X, unit="Jy", uncertainty=errors, mask=np.array([False, True]), meta={"A": 1}
    )
    for want, unit, sigma in [
        ("uJy", u.uJy, 1e5),
        ("ABmag", u.ABmag, 0.25 / np.log(10) / X),
    ]:
        result = to(data, want)
        assert (type(result), type(result.uncertainty), result.unit) == (
            cls,
            kind,
            unit,
        )
        assert (result.mask.tolist(), result.meta) == ([False, True], {"A": 1})
        assert_allclose(result.data, (X * u.Jy).to_value(unit))
        assert_allclose(result.uncertainty.array, sigma**power)
    assert (data.unit, data.uncertainty.parent_nddata is data) == (u.Jy, True)


@pytest.mark.filterwarnings("ignore")
def test_a_spectral_cube():
    cubes = pytest.importorskip("spectral_cube").SpectralCube
    hdu = pytest.importorskip("astropy.io.fits").PrimaryHDU(np.ones((2, 2, 2)))
    hdu.header.update(
        CTYPE1="RA---SIN", CTYPE2="DEC--SIN", CTYPE3="FREQ", BUNIT="Jy/beam"
    )
    for given in (cube := cubes.read(hdu)), cube[0], cube[:, 0, 0]:
        result = to(given, "K", **RADIO)
        assert (type(result), result.unit, result.header["BUNIT"]) == (
            type(given),
            u.K,
            "K",
        )
        assert result.max().value == pytest.approx(KELVINS)


def test_xarray():
    dataset = xarray.Dataset(
        {
            "a": ("x", X, {"units": "km"}),
            "b": ("x", pint.Quantity(X, "mm")),
            "t_err": ("x", X, {"units": "degC"}),
            "n": ("x", X),
        },
        {"x": ("x", X, {"units": "GHz"})},
    )
    result = to(dataset, "m")
    assert (result.a.units, result.b.data.units, result.x.units) == (
        "m",
        pint.Unit("m"),
        "GHz",
    )
    assert_allclose([result.a, result.b.data.m, result.t_err], [X * 1e3, X / 1e3, X])
    assert_allclose(to(dataset, {"x": "MHz"}).a.sel(x=2000), 2)
    assert to(dataset.n, "m", have="km").attrs == {"units": "m"}
    with pytest.raises(ValueError, match="uncertainty"):
        to(dataset, "K")
    with pytest.raises(MissingFactError, match="'a'"):
        to(dataset, "km/s (radio)")


def test_pandas():
    series = pandas.Series(X, ["p", "q"], name="v")
    pandas.testing.assert_series_equal(to(series, "m", have="km"), series * 1000)
    frame = pandas.DataFrame({"a": series, "b": series})
    pandas.testing.assert_frame_equal(to(to(frame, "m", have="km"), "mm"), frame * 1e6)
    with pytest.raises(TypeError, match="have="):
        to(series, "m")
