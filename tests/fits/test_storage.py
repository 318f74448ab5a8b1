import numpy as np
import pytest
from astropy.table import Table
from fits_files import complaints, fits, image, table, write
from numpy.testing import assert_allclose, assert_array_equal

from pywcsunits.fits import FitsError, read, rewrite

fitsio = pytest.importorskip("fitsio")

RNG = np.random.default_rng(20)


def assert_all_readers_find(path, name, expected):
    in_astropy = Table.read(path, unit_parse_strict="silent")[name]
    assert_array_equal(np.ma.filled(in_astropy, np.nan), expected)
    assert_array_equal(fitsio.read(path)[name], expected)
    assert not complaints(path)


@pytest.mark.parametrize("form", ["B", "I", "J", "K", "2J"])
@pytest.mark.parametrize("scale", [1, 0.5])
def test_an_integer_column_becomes_floats(source, target, form, scale):
    stored = RNG.integers(0, 9, (900, 2) if form == "2J" else 900)
    columns = [("v", form, "km", stored), ("x", "D", None, np.arange(900))]
    cards = {"TNULL1": 3, "TSCAL1": scale, "TZERO1": 7, "TDISP1": "I4", "TLMAX1": 20}
    rewrite(write(source, table(columns, **cards)), target, columns={"v": "m"})
    expected = np.where(stored == 3, np.nan, (stored * scale + 7) * 1000)
    assert_all_readers_find(target, "v", expected)
    assert_all_readers_find(target, "x", np.arange(900))
    assert fits.getval(target, "TLMAX1", 1) == 20000


def test_integers_beyond_float64_keep_their_bytes(source, target):
    write(source, table([("t", "K", "ns", [2**60 + 1])]))
    notes = rewrite(source, target, columns={"t": "s"})
    assert "float64 cannot hold" in notes[-1].text
    assert fits.getval(target, "TSCAL1", 1) == 1e-9
    assert target.read_bytes()[-2880:] == source.read_bytes()[-2880:]


@pytest.mark.parametrize("dtype", ["i8", "u8"])
def test_a_64_bit_image_becomes_floats(source, target, dtype):
    rewrite(write(source, image(np.array([1, 2], dtype), BUNIT="m")), target, data="km")
    assert fitsio.read(target).tolist() == [0.001, 0.002]


def test_an_ascii_column_is_written_out(source, target):
    columns = [("a", "I4", "m", [1500, -99]), ("b", "F6.2", "m", [1.25, 2])]
    write(source, table(columns, fits.TableHDU, TNULL1="-99"))
    rewrite(source, target, columns={"a": "km"})
    assert_array_equal(read(target, "km", column="a"), [1.5, np.nan])
    assert (Table.read(target)["a"][0], fitsio.read(target)["a"][0]) == (1.5, 1.5)
    assert_all_readers_find(target, "b", [1.25, 2])


@pytest.mark.parametrize(
    ("value", "unit"), [(1e30, "ym"), (1e-30, "Ym"), (1e-37, "km")]
)
def test_float32_that_would_not_hold_becomes_float64(source, target, value, unit):
    values = np.array([1] * 3000 + [value], "f4")
    hdus = image(values, BUNIT="m"), table([("a", "E", "m", values)])
    write(source, *hdus, checksum=True)
    places = []
    notes = rewrite(
        source,
        target,
        data=unit,
        columns={"a": unit},
        progress=lambda done, total: places.append(done / total),
    )
    assert sum("float64" in note.text and not note.changed for note in notes) == 2
    assert_array_equal(fits.getdata(target), read(source, unit))
    assert_array_equal(fitsio.read(target, ext=1)["a"], read(source, unit))
    assert (places, places[-1]) == (sorted(places), 1)
    assert not complaints(target)


def test_a_nonlinear_conversion_of_integers_gives_floats(source, target):
    write(source, image(np.array([10, 100, 7], "i2"), BUNIT="Hz", BLANK=7, DATAMIN=10))
    rewrite(source, target, data="log(Hz)", nonlinear=True)
    assert_array_equal(fitsio.read(target), [1, 2, np.nan])
    assert fits.getval(target, "DATAMIN") == 1
    assert not complaints(target)


def test_a_negative_scale_keeps_the_limits_in_order(source, target):
    write(source, table([("a", "J", "log(m)", [1])], TLMIN1=0, TLMAX1=9))
    rewrite(source, target, columns={"a": "-2*log(m)"}, nonlinear=True)
    assert [fits.getval(target, key, 1) for key in ("TLMIN1", "TLMAX1")] == [-4.5, 0]


@pytest.mark.parametrize("form", ["PE()", "QD()", "PI()", "PC()"])
def test_a_variable_length_column(source, target, form):
    pytest.importorskip("astropy", "8")  # 7.0 fails on the column of text
    cells = [np.arange(n % 5) + n for n in range(700)]
    made = [
        fits.Column("text", "PA()", array=["ab" * (n % 3 + 1) for n in range(700)]),
        fits.Column("n", "I", "km", array=np.arange(700)),
        fits.Column("f", form, "Jy", array=cells),
        fits.Column("f_err", "PE()", array=cells),
        fits.Column("kept", "PJ()", array=cells),
    ]
    write(source, fits.BinTableHDU.from_columns(made), checksum=True)
    rewrite(source, target, columns={"f": "mJy", "n": "m"})
    expected = [(cell * 1000).tolist() for cell in cells]
    new = fits.getdata(target)
    for found in new["f"], new["f_err"], read(source, "mJy", column="f"):
        assert [cell.tolist() for cell in found] == expected
    other = fitsio.read(target, columns=["kept", "text", "n"], vstorage="object")
    assert list(map(list, other["kept"])) == list(map(list, cells))
    assert (other["text"][2], other["n"][2]) == ("ababab", 2000)
    assert complaints(target) <= complaints(source)


def test_a_heap_moves_with_wider_rows(source, target):
    made = [
        fits.Column("n", "I", "km", array=[1, 2]),
        fits.Column("kept", "PJ()", array=[[1], [2, 3]]),
    ]
    hdu = fits.BinTableHDU.from_columns(made)
    hdu.header["THEAP"] = 20
    rewrite(write(source, hdu), target, columns={"n": "m"})
    assert list(map(list, fits.getdata(target)["kept"])) == [[1], [2, 3]]


def test_a_complex_column_is_scaled_but_not_shifted(source, target):
    write(source, table([("v", "2C", "K", [[1 + 2j, 3j]])]))
    rewrite(source, target, columns={"v": "mK"})
    assert_all_readers_find(target, "v", [[1000 + 2000j, 3000j]])
    assert read(source, "mK", column="v", dtype="f4").dtype == np.complex64
    with pytest.raises(FitsError, match="complex"):
        read(source, "degC", column="v")


@pytest.mark.parametrize("method", [-1, 1, 2])
@pytest.mark.parametrize(("unit", "scale"), [("mK", 1e3), ("10**-45 K", 1e45)])
def test_quantised_tiles_keep_their_integers(source, target, method, unit, scale):
    values = RNG.normal(5, 1, (60, 200)).astype("f4")
    values[3], values[5, :9], values[6, :9] = 7, np.nan, 0  # a flat tile is gzipped
    hdu = fits.CompImageHDU(values, quantize_method=method)
    hdu.header["BUNIT"] = "K"
    rewrite(write(source, hdu, checksum=True), target, data=unit)
    expected = fits.getdata(source).astype(float) * scale
    for found in fits.getdata(target), fitsio.read(target, ext=1), read(target, unit):
        assert_allclose(found, expected, rtol=2e-7)
    assert target.stat().st_size <= source.stat().st_size + 2880
    assert complaints(target) <= complaints(source)


@pytest.mark.parametrize("method", [1, 2])
def test_quantised_tiles_take_an_offset(source, target, method):
    values = RNG.normal(5, 1, (20, 200)).astype("f4")
    values[6, :9] = 0
    hdu = fits.CompImageHDU(values, quantize_method=method)
    hdu.header["BUNIT"] = "degC"
    rewrite(write(source, hdu), target, data="K")
    assert_allclose(fits.getdata(target), fits.getdata(source) + 273.15, rtol=2e-7)
