import errno
import gzip
import os
import warnings

import numpy as np
import pytest
from fits_files import (
    add_cards,
    complaints,
    extension,
    fits,
    image,
    table,
    write,
    zipped,
)
from numpy.testing import assert_allclose, assert_array_equal
from support import run_python

from pywcsunits import UnitError
from pywcsunits.fits._format import file as _file
from pywcsunits.fits import FitsError, read, rewrite
from pywcsunits.wcs import LinearWCS

WCS = pytest.importorskip("astropy.wcs").WCS
RNG = np.random.default_rng(15)


@pytest.fixture
def source(tmp_path, monkeypatch):
    monkeypatch.setattr(_file, "PIECE", 5_001)  # so that small files have many pieces
    return tmp_path / "in.fits"


@pytest.fixture
def target(tmp_path):
    return tmp_path / "out.fits"


def cards_of(path, index=0):
    return {card.image for card in fits.getheader(path, index).cards}


def assert_checksums_hold(path):
    with fits.open(path, disable_image_compression=True) as hdus:
        assert [(hdu.verify_checksum(), hdu.verify_datasum()) for hdu in hdus] == [
            (1, 1)
        ] * len(hdus)


@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_floats_keep_their_width_and_limits(source, target, dtype):
    values = RNG.normal(size=(50, 61)).astype(dtype)
    limits = {
        "DATAMIN": float(values.min()),
        "DATAMAX": (float(values.max()), "[deg] peak"),
    }
    values[0, 0] = np.nan
    write(source, image(values, BUNIT="DEG", **limits), checksum=True)
    (note,) = rewrite(source, target, data="radians")

    data, header = fits.getdata(target, header=True)
    assert_array_equal(data, (values.astype(float) * np.radians(1)).astype(dtype))
    assert (data.itemsize, header["BUNIT"], header.comments["DATAMAX"]) == (
        values.itemsize,
        "rad",
        "[rad] peak",
    )
    assert header["DATAMIN"] <= float(np.nanmin(data)) < header["DATAMIN"] * (1 - 1e-6)
    assert header["DATAMAX"] >= float(np.nanmax(data)) > header["DATAMAX"] * (1 - 1e-6)
    assert note.changed
    assert "from 'DEG' to 'rad'" in str(header["HISTORY"])
    assert_checksums_hold(target)
    assert not complaints(target)


def test_integers_are_rescaled_and_their_bytes_kept(source, target):
    write(
        source,
        image(
            np.array([-3, 7, 99], "i2"), BUNIT="degC", BSCALE=1 / 3, BZERO=10, BLANK=99
        ),
    )
    rewrite(source, target, data="mK")
    assert_allclose(read(target, "mK"), [282150, 283150 + 7000 / 3, np.nan], rtol=1e-15)
    assert fits.getheader(target)["BSCALE"] == 1 / 3 * 1000
    assert target.read_bytes()[-2880:] == source.read_bytes()[-2880:]


def test_all_else_is_unchanged(source, target):
    hdus = [
        extension([2.0], BUNIT="s"),
        extension([3.0]),
        table([("a", "E", "km", [4])]),
    ]
    write(source, image([1.0], BUNIT="km", OBJECT="M31"), *hdus)
    odd = [b"BROKEN  = 1.2.3", b"lower   =    1.50000/tight", b"COMMENT caf\xe9"]
    add_cards(source, 0, odd)
    source.write_bytes(source.read_bytes() + b"trailing record".ljust(2880))
    notes = rewrite(source, target, data="m")

    assert [(note.hdu, note.changed) for note in notes] == [
        (0, True),
        (1, False),
        (2, False),
    ]
    assert "differ by" in notes[1].text
    old, new = source.read_bytes(), target.read_bytes()
    assert new[5760:] == old[5760:]
    changed = [
        new[i : i + 7] for i in range(0, 2880, 80) if new[i : i + 80] != old[i : i + 80]
    ]
    assert changed == [b"BUNIT  ", b"HISTORY", b"END    "]


def test_an_inherited_unit_stays_true(source, target):
    write(source, image([1.0], BUNIT="km"), extension([2.0], INHERIT=True))
    rewrite(source, target, data="m")
    assert read(target, "m", 1) == [2000]


def test_fix(source, target):
    write(
        source,
        image(
            [1.0],
            BUNIT=("JY/BEAM", "kept"),
            CUNIT1="KM/S",
            CUNIT2="e-",
            EXPTIME=(1, "[secs]"),
        ),
        table([("a", "E", "ct/s", [1])]),
    )
    notes = rewrite(source, target, fix=True)
    assert [note.changed for note in notes] == [True, False, False]
    assert {image.split()[0] for image in cards_of(target) - cards_of(source)} == {
        "BUNIT",
        "HISTORY",
    }
    assert fits.getheader(target).cards["BUNIT"][1:] == ("Jy/beam", "kept")
    assert cards_of(target, 1) == cards_of(source, 1)


def test_columns(source, target):
    numbers = RNG.normal(size=(700, 3))
    columns = [
        ("name", "3A", None, ["abc"] * 700),
        ("x", "3E", "km", numbers),
        ("n", "J", "km", np.arange(700)),
        ("y", "D", "km", numbers[:, 0]),
    ]
    hdu, _ = table(columns)
    hdu = fits.BinTableHDU.from_columns(
        hdu.columns + fits.ColDefs([fits.Column("heap", "PJ()", array=[[1, 2]] * 700)])
    )
    hdu.header.update(TLMIN3=0, TLMAX3=700, TDMAX2=9.0)
    write(source, hdu, checksum=True)
    rewrite(source, target, columns={"X": "m", "n": "Mm"})

    old, (new, header) = fits.getdata(source), fits.getdata(target, header=True)
    assert_array_equal(new["x"], (old["x"].astype(float) * 1000).astype("f4"))
    assert_array_equal(new["n"], old["n"] * 0.001)
    assert all(
        np.array_equal(list(new[name]), list(old[name]))
        for name in ["name", "y", "heap"]
    )
    assert [header[key] for key in ["TFORM3", "TUNIT3", "TLMAX3", "TDMAX2"]] == [
        "D",
        "Mm",
        700 * 0.001,
        9000,
    ]
    assert_checksums_hold(target)
    assert not complaints(target)


def test_an_ascii_column(source, target):
    write(source, table([("a", "F6.2", "km", [1.25])], fits.TableHDU))
    rewrite(source, target, columns={"a": "m"})
    assert fits.getdata(target)["a"] == read(target, "m", column="a") == [1250]


@pytest.mark.parametrize("key", [" ", "B"])
@pytest.mark.parametrize(
    "matrix",
    [
        {},
        {"TCROT2": 20.0},
        {"TP1_2": 0.3, "TP2_1": -0.2, "TP1_1": 0.9},
        {"TC1_1": 1.0, "TC1_2": 2.0, "TC2_1": 3.0, "TC2_2": 4.0},
    ],
)
def test_a_columns_own_coordinates_stay_true(source, target, matrix, key):
    cards = {"TCRP1": 5.0, "TCRV1": 7.0, "TCDE2": 0.5, **matrix}
    cards = {name + key.strip(): value for name, value in cards.items()}
    write(
        source, table([("x", "D", "degC", [1, 2]), ("y", "I", "mm", [3, 4])], **cards)
    )
    rewrite(source, target, columns={"x": "mK", "y": "um"})

    def world(path):
        data, header = fits.getdata(path, header=True)
        return LinearWCS.from_header(header, key).pixel_to_world(
            np.stack([data["x"], data["y"]], -1), 1
        )

    assert_allclose(world(target), world(source), rtol=0, atol=1e-11)


SKY = {
    "CTYPE1": "RA---TAN",
    "CTYPE2": "DEC--TAN",
    "CUNIT1": "arcsec",
    "CUNIT2": "arcsec",
    "CRVAL1": 9e3,
    "CRVAL2": 7e3,
    "CDELT1": -2.0,
}
VELOCITY = {
    "CTYPE3": "VOPT-F2W",
    "CUNIT3": "m/s",
    "CRVAL3": 5e4,
    "CRDER3": 20.0,
    "RESTFRQ": 1.4e9,
}


@pytest.mark.parametrize(
    "axes", [{1: "deg", 3: "km/s"}, {"1": "deg", "2": "degrees", "3": "km/s"}]
)
@pytest.mark.parametrize(
    "matrix",
    [
        {"CROTA2": 30.0},
        {"PC1_2": 0.2},
        {"CD1_1": 1.0, "CD1_2": 0.5, "CD2_2": 2.0, "CD3_3": 9.0},
    ],
)
def test_no_pixel_moves_when_an_axis_changes(source, target, matrix, axes):
    write(source, image(np.ones((2, 2, 2)), **SKY, **VELOCITY, **matrix))
    rewrite(source, target, axes=axes)
    pixels, header = RNG.uniform(0, 99, (9, 3)), fits.getheader(target)
    assert (header["CUNIT1"], header["CRVAL1"], header["CUNIT3"], header["CRDER3"]) == (
        "deg",
        2.5,
        "km/s",
        0.02,
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        old, new = (
            WCS(str(path)).wcs_pix2world(pixels, 0) for path in (source, target)
        )
    assert_allclose(new, old, rtol=1e-11)


def test_an_alternate_axis(source, target):
    write(source, image([1.0], CUNIT1="Hz", CRVAL1=1.0, CUNIT1W="nm", CRVAL1W=2.0))
    rewrite(source, target, axes={"1W": "Angstrom"})
    assert [fits.getval(target, key) for key in ["CRVAL1", "CRVAL1W", "CDELT1W"]] == [
        1,
        20,
        10,
    ]


@pytest.mark.parametrize("dtype", ["i2", "u2", "f4"])
def test_a_compressed_image_is_not_degraded_again(source, target, dtype):
    values = RNG.normal(500, 30, (60, 70)).astype(dtype)
    write(
        source,
        image(values, fits.CompImageHDU, BUNIT="deg", OBJECT="M31", EXTNAME="SCI"),
        checksum=True,
    )
    rewrite(source, target, data="arcmin")
    expected = fits.getdata(source).astype(float) * 60
    # A quantised float is rounded to 32 bits after the scaling now, and was before it.
    assert_allclose(read(target, "arcmin"), expected, rtol=2.0**-22 * (dtype == "f4"))
    with fits.open(target) as hdus:
        assert (type(hdus["SCI"]), hdus["SCI"].header["OBJECT"]) == (
            fits.CompImageHDU,
            "M31",
        )
        assert_allclose(hdus["SCI"].data, expected, rtol=1e-6)
    assert_allclose(pytest.importorskip("fitsio").read(target, 1), expected, rtol=1e-6)
    assert_checksums_hold(target)
    assert complaints(target) <= complaints(source)


def test_gzip_in_and_out(source, target):
    write(source, image(np.arange(3000.0), BUNIT="km"), extension([1.0]), checksum=True)
    packed = target.with_suffix(".fits.gz")
    rewrite(zipped(source), packed, data="m")
    rewrite(source, target, data="m")
    assert packed.read_bytes()[:2] == b"\x1f\x8b"
    assert gzip.decompress(packed.read_bytes()) == target.read_bytes()


def test_a_false_checksum_is_not_hidden(source, target):
    data = write(source, image([1.0], BUNIT="km"), checksum=True).read_bytes()
    source.write_bytes(data[:2887] + b"\x01" + data[2888:])
    assert (
        "checksum of the input was false" in rewrite(source, target, data="m")[-1].text
    )


def test_the_loss_of_a_few_tiny_values_is_reported(source, target):
    write(source, image(np.array([1, 1e-37], "f4"), BUNIT="mm"))
    assert "1 tiny values" in rewrite(source, target, data="km")[-1].text


@pytest.mark.parametrize(
    ("hdu", "request_", "message"),
    [
        (image([1.0], BUNIT="K"), {"data": "m"}, "nothing to convert.*\n.*differ by"),
        (image([1.0], BUNIT="MJY"), {"data": "Jy"}, "nothing to convert.*\n.*milli"),
        (image([1.0], BUNIT="m"), {"data": "m/"}, "Dangling"),
        (image([1.0], BUNIT="m"), {}, "nothing to do"),
        (image([1e300], BUNIT="pc"), {"data": "m"}, "overflow"),
        (image([1e-300], BUNIT="m"), {"data": "pc"}, "too small"),
        (image(np.array([2**63 + 1], "u8"), BUNIT="m"), {"data": "km"}, "unsigned 64"),
        (image([[1.0]], **SKY), {"axes": {1: "rad"}}, "requires deg"),
        (image([1.0], CTYPE1="WAVE-TAB", CUNIT1="nm"), {"axes": {1: "m"}}, "table"),
        (image([[1.0]], CUNIT1="m", CROTA2=5.0), {"axes": {1: "km"}}, "CROTA couples"),
        (image([1.0], CUNIT1="m"), {"axes": {2: "km"}}, "no HDU has an axis 2"),
        (image([1.0], CUNIT1="m"), {"axes": {1: "s"}}, "differ by"),
        (image([1.0], CUNIT1="m"), {"axes": {0: "km"}}, "such as 3"),
        (image([1.0], CUNIT1="m", PC1_1=1, CD1_1=1), {"axes": {1: "km"}}, "mixes"),
        (image([[1.0]], CUNIT2="m", CD1_1=1), {"axes": {2: "km"}}, "no row"),
        (image([1.0], CUNIT1="m", **{"DC-FLAG": 1}), {"axes": {1: "km"}}, "logarithm"),
        (
            table([("a", "E", "m", [1]), ("TUNIT1", "1A", None, ["s"])]),
            {"columns": {"a": "km"}},
            "differ by",
        ),
        (table([("a", "E", "m", [1])]), {"columns": {"b": "km"}}, "no table has"),
        (table([("a", "E", None, [1])]), {"columns": {"a": "km"}}, "no TUNIT1"),
        (table([("a", "E", "m", [1])]), {"columns": {"a": "s"}}, "TUNIT1 of HDU 1"),
        (table([("a", "E", "m", [1])]), {"columns": {"a": "km", "A": "km"}}, "twice"),
        (table([("a", "C", "degC", [1])]), {"columns": {"a": "K"}}, "complex"),
        (table([("1CRVL2", "E", "m", [1])]), {"columns": {"1CRVL2": "km"}}, "keyword"),
    ],
)
def test_what_cannot_be_kept_true_is_refused(source, target, hdu, request_, message):
    write(source, hdu)
    with pytest.raises((FitsError, UnitError, ValueError), match=message):
        rewrite(source, target, **request_)
    assert os.listdir(source.parent) == [source.name]


def test_what_another_hdu_depends_on_is_refused(source, target):
    write(source, image([1.0], CUNIT1="nm"), extension([1.0], INHERIT=True, CRVAL1=5.0))
    with pytest.raises(FitsError, match="inherits CUNIT1"):
        rewrite(source, target, axes={1: "m"})
    look_up = table([("wave", "E", "m", [1])], EXTNAME="WCS-TAB")
    write(
        source, image([1.0], CTYPE1="WAVE-TAB", PS1_0="WCS-TAB", PS1_1="WAVE"), look_up
    )
    with pytest.raises(FitsError, match="-TAB axis"):
        rewrite(source, target, columns={"wave": "um"})


def test_odd_cards_neither_block_nor_get_lost(source, target):
    comment = "c" * 60 + "end"
    cards = [
        f"BUNIT   = 'Jy' / {comment}".encode(),
        b"DATAMIN = NAN",
        b"BSCALE  = 2.0 / \xb5",
    ]
    add_cards(write(source, image(np.array([1], "i2"))), 0, cards)
    source.chmod(0o400)
    (remark,) = [n for n in rewrite(source, target, data="10**-40 Jy") if not n.changed]
    assert "beyond float32" in remark.text
    assert read(target, "Jy") == pytest.approx(2, rel=1e-15)
    assert comment.encode() in target.read_bytes()
    assert target.stat().st_mode & 0o777 == 0o600


def test_a_truncated_file_is_not_converted(source, target):
    write(source, image([1.0], BUNIT="km"), extension(np.ones(999)))
    source.write_bytes(source.read_bytes()[:-2880])
    for path in source, zipped(source):
        with pytest.raises(FitsError, match="truncated"):
            rewrite(path, target, data="m")
    assert not target.exists()


def test_an_existing_file_is_replaced_only_on_request(source, target):
    write(source, image([1.0], BUNIT="km")).chmod(0o640)
    with pytest.raises(FileExistsError):
        rewrite(source, source, data="m")
    with pytest.raises(FileExistsError):  # it appears while we write
        rewrite(
            source, target, data="m", progress=lambda *_: target.write_text("theirs")
        )
    assert target.read_text() == "theirs"
    rewrite(source, source, data="m", overwrite=True)
    assert (fits.getdata(source), source.stat().st_mode & 0o777) == ([1000], 0o640)


@pytest.mark.parametrize(
    ("stop", "status", "tidy"),
    [
        ("resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000))", 2, True),
        ("os.kill(os.getpid(), signal.SIGINT)", 130, True),
        ("os.kill(os.getpid(), signal.SIGTERM)", 143, True),
        ("os.kill(os.getpid(), signal.SIGKILL)", -9, False),
    ],
)
def test_a_stop_midway_loses_nothing(source, target, stop, status, tidy):
    before = write(source, image(np.ones(9000), BUNIT="km")).read_bytes()
    target.write_text("earlier")
    done = run_python(f"""
import contextlib, os, resource, signal, sys
from pywcsunits._cli import files, main
signal.signal(signal.SIGINT, signal.default_int_handler)
files.progress_bar = lambda: contextlib.nullcontext(lambda *_: {stop})
paths = {str(source)!r}, {str(target)!r}
sys.exit(main(["rewrite", *paths, "--data", "m", "--overwrite"]))
""")
    assert (done.returncode, "Traceback" in done.stderr) == (status, False)
    assert (os.strerror(errno.EFBIG) in done.stderr) == (status == 2)
    assert (source.read_bytes(), target.read_text()) == (before, "earlier")
    assert (len(os.listdir(source.parent)) == 2) == tidy
