import numpy as np
import pytest
from astropy import units as u
from astropy.table import QTable
from fits_files import complaints, extension, fits, image, table, write
from numpy.testing import assert_allclose

from pywcsunits import UnitWarning
from pywcsunits.fits import FitsError, read, rewrite

fitsio = pytest.importorskip("fitsio")


def single_dish(units, *others, **cards):
    data = ("DATA", "2E", None, np.ones((len(units), 2)))
    columns = [data, ("TUNIT1", "3A", None, units), *others]
    return table(columns, EXTNAME="SINGLE DISH", **cards)


@pytest.mark.parametrize(
    "request_", [{"data": "10**-3 K"}, {"columns": {"data": "mK"}}]
)
@pytest.mark.parametrize(
    ("units", "scales"), [("KK", [1e3, 1e3]), (["K", "uK"], [1e3, 1e-3])]
)
def test_a_unit_that_is_a_column(source, target, request_, units, scales):
    write(source, single_dish(list(units)))
    rewrite(source, target, **request_)
    new = fitsio.read(target)
    assert_allclose(new["DATA"][:, 0], scales, rtol=1e-7)
    assert [u.Unit(text, format="fits") for text in new["TUNIT1"]] == [u.mK] * 2
    assert_allclose(read(source, "mK", column="DATA")[:, 0], scales)
    assert not complaints(target)


@pytest.mark.parametrize(
    ("cunit", "scales"), [(["Hz", "Hz"], [1e-9, 1e-9]), (["Hz", "MHz"], [1e-9, 1e-3])]
)
def test_an_axis_whose_keywords_are_columns(source, target, cunit, scales):
    columns = [
        ("CTYPE1", "8A", None, ["FREQ-OBS", "FREQ-LSR"]),
        ("CUNIT1", "3A", None, cunit),
        ("CRVAL1", "E", None, [1400, 1500]),
        ("CDELT1", "J", None, [2, -3]),
        ("CRPIX1", "E", None, [1, 2]),
    ]
    rewrite(write(source, single_dish(["K", "K"], *columns)), target, axes={1: "GHz"})
    new = fitsio.read(target)
    assert_allclose(new["CRVAL1"], np.multiply([1400, 1500], scales), rtol=1e-15)
    assert_allclose(new["CDELT1"], np.multiply([2, -3], scales), rtol=1e-15)
    assert (new["CUNIT1"].tolist(), new["CRPIX1"].tolist()) == (["GHz"] * 2, [1, 2])


def test_an_axis_that_is_partly_in_the_header(source, target):
    hdu = single_dish(["K"], ("CRVAL1", "D", "MHz", [1400]), CTYPE1="FREQ", CDELT1=2.0)
    rewrite(write(source, hdu), target, axes={1: "GHz"})
    new, header = fits.getdata(target, header=True)
    assert_allclose([new["CRVAL1"][0], header["CDELT1"]], [1.4, 0.002])
    assert header["CUNIT1"] == header["TUNIT3"] == "GHz"


@pytest.mark.filterwarnings("ignore:The unit .* could not be saved")
def test_a_unit_in_astropys_comment_cards(source, target):
    rate = u.electron / u.s
    QTable({"a": [1.0] * rate, "b": u.Quantity([2], rate, int)}).write(source)
    rewrite(source, target, columns={"a": "electron/min"})
    new = QTable.read(target)
    assert (new["a"].unit, new["b"].unit) == (u.electron / u.min, rate)
    assert_allclose([new[name].to_value(rate) for name in "ab"], [[1], [2]])


def test_the_primary_unit_of_an_sdss_spectrum(source, target):
    columns = [(name, "E", None, [2]) for name in ("flux", "loglam", "ivar", "model")]
    write(source, image(np.empty(0), BUNIT="Jy"), table(columns))
    with pytest.warns(UnitWarning, match="primary header's BUNIT"):
        assert read(source, "mJy", column="flux") == [2000]
    notes = rewrite(source, target, columns={"flux": "mJy"})
    assert any("primary header's BUNIT" in note.text for note in notes)
    assert_allclose(fits.getdata(target, 1).tolist(), [[2000, 2, 2e-6, 2]], rtol=1e-7)
    assert (fits.getval(target, "BUNIT"), read(target, "Jy", column="model")) == (
        "mJy",
        [2],
    )


@pytest.mark.parametrize("cards", [{}, {"BUNIT": "wrong"}, {"BUNIT": "kJy"}])
def test_have_supplies_the_unit_of_the_main_images(source, target, cards):
    names = ["SCI", "ERR", "DQ", "SCI", "WAVELENGTH"]
    hdus = [
        extension([1.0], EXTNAME=name, **cards if name != "WAVELENGTH" else {})
        for name in names
    ]
    rewrite(write(source, *hdus), target, data="mJy", have="Jy")
    assert [fits.getdata(target, n + 1)[0] for n in range(5)] == [1e3, 1e3, 1, 1e3, 1]
    assert read(source, "mJy", have="Jy") == [1000]


def test_have_supplies_the_unit_of_a_column(source, target):
    columns = [("a", "E", None, [1]), ("b", "E", "m", [1]), ("c", "E", "s", [1])]
    write(source, table(columns))
    rewrite(source, target, columns={"a": "mJy", "b": "mm"}, have="Jy")
    assert fits.getdata(target).tolist() == [[1000, 1000, 1]]
    with pytest.raises(FitsError, match="unclear whose unit"):
        rewrite(source, source, columns={"b": "m", "c": "m"}, have="m", overwrite=True)


def test_a_missing_unit_points_to_have(source, target):
    with pytest.raises(FitsError, match="--have"):
        rewrite(write(source, image([1.0])), target, data="m")
