import numpy as np
import pytest
from fits_files import extension, fits, image, table, write, zipped
from numpy.testing import assert_array_equal
from support import assert_same_bits, run_python

from pywcsunits import IncompatibleUnitsError, UnitWarning
from pywcsunits.fits import FitsError, read
from pywcsunits.fits._format import file as _file

NAN = np.nan


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr(_file, "PIECE", 10_000)  # so that small files have many pieces
    return tmp_path / "in.fits"


@pytest.mark.parametrize("stored", ["u1", "i2", "i4", "i8", "f4", "f8"])
@pytest.mark.parametrize(
    "cards",
    [{}, {"BSCALE": 0.3, "BZERO": -7.5}, {"BLANK": 5}, {"BSCALE": 0.3, "BLANK": 5}],
)
@pytest.mark.parametrize("dtype", [None, "f4"])
@pytest.mark.filterwarnings("ignore:Invalid 'BLANK'")
def test_scaling_blanks_and_unit_together(path, stored, cards, dtype):
    values = np.random.default_rng(12).integers(0, 99, (3, 70, 101)).astype(stored)
    write(path, image(values, BUNIT="degrees", **cards))
    expected = (
        values.astype(float) * cards.get("BSCALE", 1) + cards.get("BZERO", 0)
    ) * np.radians(1)
    if "BLANK" in cards and stored[0] != "f":
        expected[values == 5] = NAN
    for source in path, zipped(path):
        assert_same_bits(read(source, "rad", dtype=dtype), expected.astype(dtype))


@pytest.mark.parametrize("dtype", ["i1", "u2", "u4", "u8"])
def test_small_values_of_an_offset_integer_are_exact(path, dtype):
    write(path, image(np.array([0, 1, 3], dtype), BUNIT="mm"))
    assert read(path, "m").tolist() == [0, 0.001, 0.003]


def test_a_64_bit_blank_is_not_confused_with_its_neighbour(path):
    write(path, image([2**62, 2**62 + 1], BUNIT="m", BLANK=2**62))
    assert np.isnan(read(path, "m")).tolist() == [True, False]


def test_a_nonlinear_unit_follows_the_scaling(path):
    write(path, image(np.array([1, 2], "i2"), BUNIT="Hz", BSCALE=90, BZERO=-80))
    assert read(path, "log(kHz)", nonlinear=True).tolist() == [-2, -1]


def test_choosing_the_hdu(path):
    hdus = [
        extension([1.0], EXTNAME="SCI", BUNIT="km"),
        extension([2.0], EXTNAME="SCI", EXTVER=2, INHERIT=True),
    ]
    write(path, image(np.empty(0), BUNIT="m"), *hdus)
    assert [read(path, "m", hdu)[0] for hdu in [None, "sci", 2, ("SCI", 2)]] == [
        1000,
        1000,
        2,
        2,
    ]
    for hdu, message in [
        (0, "does not hold an image"),
        (3, "no HDU 3"),
        ("ERR", "no HDU 'ERR'"),
    ]:
        with pytest.raises(FitsError, match=message):
            read(path, "m", hdu)


def test_binary_columns(path):
    cells = np.arange(3000 * 6.0).reshape(3000, 2, 3)
    columns = [
        ("flags", "11X", None, np.zeros((3000, 11), bool)),
        ("name", "3A", "m", ["abc"] * 3000),
    ]
    columns += [
        ("cube", "6E", "km", cells.reshape(-1, 6)),
        ("n", "I", "km", np.arange(3000)),
    ]
    write(path, table(columns, TDIM3="(3,2)", TSCAL4=0.5, TZERO4=1, TNULL4=2))
    assert_array_equal(read(path, "m", column="CUBE"), cells * 1000)
    assert_array_equal(read(zipped(path), "m", column=4)[:4], [1000, 1500, NAN, 2500])
    for column, message in [("name", "not numeric"), ("other", "no HDU holds a table")]:
        with pytest.raises(FitsError, match=message):
            read(path, "m", column=column)


def test_ascii_columns(path):
    columns = [("a", "I4", "km", [1, -99]), ("b", "D12.3", "km", [2.5e10, -1])]
    write(path, table(columns, fits.TableHDU, TNULL1="-99", TZERO1=1))
    assert_array_equal(read(path, "m", column="a"), [2000, NAN])
    assert read(path, "m", column="b").tolist() == [2.5e13, -1000]


def test_an_empty_table(path):
    write(path, table([("a", "E", "km", [])]))
    assert read(path, "m", column="a").shape == (0,)


@pytest.mark.parametrize("dtype", ["u2", "i4", "f4"])
def test_a_compressed_image(path, dtype):
    values = np.random.default_rng(13).uniform(0, 60000, (40, 50)).astype(dtype)
    write(path, image(values, fits.CompImageHDU, BUNIT="Jy"))
    for source in path, zipped(path):
        assert_array_equal(read(source, "mJy"), fits.getdata(path).astype(float) * 1000)


def test_the_blank_of_a_compressed_image_may_be_a_column(path):
    write(path, image(np.array([[4, -7]], "i2"), fits.CompImageHDU, BUNIT="m"))
    data = path.read_bytes()
    header, row_end = fits.Header.fromstring(data[2880:5760]), 5760 + 8
    header.update(NAXIS1=12, TFIELDS=2, TTYPE2="ZBLANK", TFORM2="J")
    row = data[5760:row_end] + (-7).to_bytes(4, "big", signed=True)
    path.write_bytes(data[:2880] + header.tostring().encode() + row + data[row_end:-4])
    assert_array_equal(read(path, "m"), [[4, NAN]])


def test_units_are_read_leniently_unless_asked_otherwise(path):
    write(path, image([1.0], BUNIT="erg/cm2/s/A"))
    with pytest.warns(UnitWarning, match="A as Angstrom"):
        assert read(path, "FLAM") == [1]
    with pytest.raises(IncompatibleUnitsError, match="BUNIT of HDU 0"):
        read(path, "erg/cm2/s/nm", dialect="fits")


def test_no_unit_is_not_taken_for_dimensionless(path):
    with pytest.raises(FitsError, match="no BUNIT"):
        read(write(path, image([1.0])), "%")


@pytest.mark.parametrize("keep", [0.01, 0.5, 0.99])
def test_a_truncated_file_is_reported(path, keep):
    write(path, image(np.random.default_rng(14).random(7200), BUNIT="m"))
    for source in zipped(path), path:
        data = source.read_bytes()
        source.write_bytes(data[: int(len(data) * keep)])
        with pytest.raises(FitsError, match="truncated"):
            read(source, "m")


def test_without_astropy_the_error_names_the_install_command():
    code = "import sys; sys.modules['astropy'] = None; "
    assert "pip install" in run_python(code + "import pywcsunits.fits").stderr
    done = run_python(
        code + "from pywcsunits._cli import main; "
        "main(['convert', 'km', 'm', '1']); main(['check', 'a'])"
    )
    assert (done.stdout, done.stderr.count("\n")) == ("1000.0\n", 1)
    assert "pywcsunits[fits]" in done.stderr
