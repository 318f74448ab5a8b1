import numpy as np
import pytest
from astropy import nddata
from fits_files import complaints, extension, fits, image, table, write, zipped
from numpy.testing import assert_allclose, assert_array_equal

from pywcsunits.fits import FitsError, read, rewrite

ONES = np.ones((2, 3), "f4")


def named(name, value=1, **cards):
    return extension(ONES * value, EXTNAME=name, **cards)


def firsts(path):
    with fits.open(path) as hdus:
        return [float(hdu.data.flat[0]) for hdu in hdus if hdu.data is not None]


def remarks(notes):
    return "\n".join(note.text for note in notes if not note.changed)


@pytest.mark.parametrize(
    "kind",
    [nddata.StdDevUncertainty, nddata.VarianceUncertainty, nddata.InverseVariance],
)
def test_ccddata_keeps_its_signal_to_noise(source, target, kind):
    ccd = nddata.CCDData(ONES * 10, kind(ONES * 4), unit="Jy", mask=ONES > 0)
    ccd.write(source)
    rewrite(source, target, data="mJy")
    old, new = (
        c.uncertainty.represent_as(nddata.StdDevUncertainty).array / c.data
        for c in (ccd, nddata.CCDData.read(target))
    )
    assert_allclose(new, old, rtol=1e-6)
    assert nddata.CCDData.read(target).mask.all()


@pytest.mark.parametrize(
    ("name", "cards", "factor"),
    [
        ("ERR", {}, 1e3),
        ("err", {"BUNIT": "Jy"}, 1e3),
        ("SIGMA", {"BUNIT": "uJy"}, 1e-3),
        ("VAR_POISSON", {}, 1e6),
        ("VAR_RNOISE", {"BUNIT": "Jy2"}, 1e6),
        ("STAT", {"BUNIT": "Jy"}, 1e6),
        ("VARIANCE", {"BUNIT": "mJy2"}, 1),
        ("IVAR", {}, 1e-6),
        ("FLUX_INVVAR", {}, 1e-6),
        ("ERROR", {"BUNIT": "Jy-2"}, 1e-6),
        ("OTHER", {"BUNIT": "Jy**2"}, 1e6),
        ("OTHER", {"BUNIT": "1/Jy"}, 1e-3),
        ("OTHER", {"HDUCLAS2": "ERROR"}, 1e3),
        ("IVAR", {"HDUCLAS2": "ERROR", "HDUCLAS3": "RMSE"}, 1e3),
        ("OTHER", {"HDUCLAS3": "INVRMSE", "BUNIT": "Jy"}, 1e-3),
        ("OTHER", {"HDUCLAS3": "MSE", "BUNIT": "kJy"}, 1e12),
        ("OTHER", {"UTYPE": "InverseVariance", "BUNIT": "Jy"}, 1e-6),
        ("POINTED", {}, 1e3),
        ("WHT", {"BUNIT": "Jy"}, 1),
        ("DQ", {"BUNIT": "Jy"}, 1),
        ("OTHER", {"HDUCLAS2": "QUALITY", "BUNIT": "Jy"}, 1),
        ("ERR", {"BUNIT": "%"}, 1),
        ("SKY_ERR", {}, 1),
    ],
)
def test_an_image_is_known_by_keyword_unit_or_name(source, target, name, cards, factor):
    write(source, named("FLUX", BUNIT="Jy", ERRDATA="POINTED"), named(name, 4, **cards))
    rewrite(source, target, data="mJy")
    assert_allclose(firsts(target), [1e3, 4 * factor], rtol=1e-6)
    rewrite(target, source, data="Jy", overwrite=True)  # what we wrote reads right too
    if cards.get("BUNIT", "Jy") in ("Jy", "Jy2", "%"):
        assert_allclose(firsts(source), [1, 4], rtol=1e-6)


def test_each_uncertainty_finds_its_own_values(source, target):
    write(
        source,
        named("SCI", EXTVER=1, BUNIT="Jy"),
        named("SCI", EXTVER=2, BUNIT="uJy"),
        named("ERR", EXTVER=1),
        named("ERR", EXTVER=2),
        named("B_FLUX", EXTVER=3, BUNIT="kJy"),
        named("R_FLUX", EXTVER=3, BUNIT="K"),
        named("B_IVAR", EXTVER=3),
        named("R_IVAR", EXTVER=3),
        extension(np.ones(5, "f4"), EXTNAME="VAR"),
    )
    rewrite(source, target, data="mJy")
    expected = [1e3, 1e-3, 1e3, 1e-3, 1e6, 1, 1e-12, 1, 1]
    assert_allclose(firsts(target), expected, rtol=1e-6)


def test_an_uncertainty_takes_no_offset(source, target):
    columns = [("t", "D", "degC", [1]), ("t_err", "D", "degC", [2])]
    write(source, named("T", BUNIT="degC"), named("ERR", BUNIT="degC"), table(columns))
    rewrite(source, target, data="mK", columns={"t": "K", "t_err": "mK"})
    assert_allclose([read(target, "mK", n).flat[0] for n in (1, 2)], [274150, 1000])
    assert_allclose(fits.getdata(target, 3).tolist(), [[274.15, 2000]])
    assert_array_equal(read(source, "K", "ERR"), ONES)
    assert read(source, "K", column="t_err") == [2]


@pytest.mark.parametrize("pack", [lambda path: path, zipped])
def test_a_nonlinear_conversion_carries_the_slope(source, target, pack):
    x = np.linspace(-1, 90, 3000).reshape(3, -1)
    ivar = np.where(x > 80, 0, 4.0)
    hdus = extension(x * 0 + 0.5, EXTNAME="ERR"), extension(ivar, EXTNAME="IVAR")
    write(source, image(x, BUNIT="Hz", DATAMAX=90.0), *hdus)
    rewrite(pack(source), target, data="ln(kHz)", nonlinear=True)
    slope = np.where(x < 0, np.nan, 1 / x)
    assert_allclose(fits.getdata(target, "ERR"), 0.5 * slope, rtol=1e-14)
    assert_allclose(fits.getdata(target, "IVAR"), ivar / slope**2, rtol=1e-14)
    assert fits.getval(target, "DATAMAX") == np.nanmax(fits.getdata(target))


@pytest.mark.parametrize(
    ("name", "unit", "factor"),
    [
        ("ivar", None, 1e-6),
        ("err", None, 1e3),
        ("flux_err", None, 1e3),
        ("e_Flux", None, 1e3),
        ("FluxErr", None, 1e3),
        ("err_flux", "Jy", 1e3),
        ("flux_err_lo", None, 1e3),
        ("flux_var", None, 1e6),
        ("flux_error", "uJy", 1),
        ("mag_err", None, 1),
        ("flux_over_error", None, 1),
        ("flux_weight", None, 1),
        ("sys_err", None, 1),
    ],
)
def test_a_column_is_known_by_its_name(source, target, name, unit, factor):
    columns = [("flux", "E", "Jy", [2]), ("mag", "E", "mag", [3])]
    columns = [*columns[::-1], ("wave", "E", "nm", [5]), (name, "E", unit, [4])]
    rewrite(write(source, table(columns)), target, columns={"flux": "mJy", "wave": "m"})
    assert_allclose(fits.getdata(target)[name], 4 * factor, rtol=1e-6)


def test_the_word_may_stand_inside_a_name(source, target):
    names = ["FLUX_G", "FLUX_R", "FLUX_IVAR_G", "FLUX_IVAR_R"]
    write(source, table([(n, "D", "Jy" * ("IVAR" not in n), [1]) for n in names]))
    rewrite(source, target, columns={"flux_r": "mJy"})
    assert_allclose(fits.getdata(target).tolist(), [[1, 1e3, 1, 1e-6]])
    assert not complaints(target)


def test_unknown_data_are_named_and_can_be_declared(source, target):
    columns = [("f", "E", "Jy", [1]), ("g", "E", "Jy", [1]), ("df", "E", None, [1])]
    hdus = named("SCI", BUNIT="Jy"), named("EXTRA"), named("ERR"), table(columns)
    request = {"data": "mJy", "columns": {"f": "mJy"}, "overwrite": True}
    said = remarks(rewrite(write(source, *hdus), target, **request))
    assert "--companion EXTRA=" in said
    assert "--companion df=" in said

    declared = {"extra": "variance", "ERR": "none", "df": "ivar"}
    assert "--companion" not in remarks(
        rewrite(source, target, companions=declared, **request)
    )
    assert [fits.getdata(target, n).flat[0] for n in (2, 3)] == [1e6, 1]
    assert_allclose(fits.getdata(target, 4).tolist(), [[1e3, 1, 1e-6]], rtol=1e-6)
    with pytest.raises(FitsError, match="no image or column is called 'TYPO'"):
        rewrite(source, target, companions={"typo": "std"}, **request)
    with pytest.raises(ValueError, match="std, variance, ivar or none"):
        rewrite(source, target, companions={"df": "sigma"}, **request)


def test_reading_gives_an_uncertainty_in_the_unit_asked_for(source):
    write(
        source,
        named("IVAR", 4),
        named("SCI", BUNIT="Jy"),
        named("BAD", 4, BUNIT="Jy", HDUCLAS3="MSE"),
        named("DQ", 4, BUNIT="Jy"),
        named("OTHER", 4),
        table([("flux", "E", "Jy", [1]), ("ivar", "E", None, [4])]),
    )
    for hdu, unit, expected in [
        ("IVAR", "mJy-2", 4e-6),
        ("IVAR", "mJy", 4e-6),
        ("BAD", "mJy2", 4e6),
        ("BAD", "mJy", 4e6),
        ("DQ", "Jy", 4),
    ]:
        assert_allclose(read(zipped(source), unit, hdu), expected, rtol=1e-15)
    assert_allclose(read(source, "mJy-2", column="ivar"), 4e-6, rtol=1e-15)
    assert_allclose(read(source, "mJy", "OTHER", companions={"OTHER": "std"}), 4e3)
    with pytest.raises(FitsError, match="mask"):
        read(source, "mJy", "DQ")


def test_what_stays_does_not_inherit_the_new_unit(source, target):
    write(source, image(ONES, BUNIT="Jy"), named("WHT", INHERIT=True))
    rewrite(source, target, data="mJy")
    assert (firsts(target), fits.getval(target, "BUNIT", 1)) == ([1e3, 1], "Jy")
