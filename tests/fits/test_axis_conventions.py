"""The places other than CUNIT where a header keeps an axis or its unit."""

import numpy as np
import pytest
from fits_files import add_cards, complaints, fits, image, table, write
from numpy.testing import assert_allclose

from pywcsunits.fits import FitsError, check, read, rewrite
from pywcsunits.wcs import LinearWCS, NonlinearAxisError

AXIS = {"CRVAL1": 4000.0, "CRPIX1": 1.0, "CDELT1": 2.0}
LONG_WAT = f'wtype=linear label="{"w" * 38}" units=Angstroms format=%g'


def single_dish(**cards):
    columns = [
        ("CTYPE1", "8A", None, ["FREQ-OBS"] * 2),
        ("CRVAL1", "D", "Hz", [1.4e9, 1.6e9]),
        ("CDELT1", "E", "Hz", [1e5, -1e5]),
        ("CRVAL2", "D", "deg", [10, 20]),
        ("DATA", "4E", "K", np.ones((2, 4))),
    ]
    return table(columns, CRPIX1=1.0, CTYPE2="RA", **cards)


@pytest.mark.parametrize("column", [None, "DATA"])
def test_keywords_that_are_columns(source, target, column):
    rewrite(write(source, single_dish(CRVAL1=5.0)), target, axes={1: "GHz"})
    for path, unit, size in [(source, "Hz", 1e9), (target, "GHz", 1)]:
        rows, header = fits.getdata(path, header=True)
        wcs = LinearWCS.from_header(header, column=column, row=rows[1])
        assert (wcs.ctype, wcs.cunit) == (("FREQ-OBS", "RA"), (unit, "deg"))
        assert_allclose(wcs.pixel_to_world([2, 0]), [1.5998 * size, 20], rtol=1e-15)
    assert complaints(target) <= complaints(source)


@pytest.mark.parametrize(
    "cards",
    [
        {"CTYPE1": "WAVELENGTH [Ang]"},
        {"CTYPE1": "LINEAR", "WAT1_001": "wtype=linear units=Angstroms"},
        {"WAT1_001": LONG_WAT[:68], "WAT1_002": LONG_WAT[68:]},
    ],
)
def test_a_unit_without_cunit(source, target, cards):
    wcs = LinearWCS.from_header(AXIS | cards).with_units({0: "nm"})
    assert (wcs.crval, "Ang" in wcs.ctype[0]) == ((400,), False)

    notes = rewrite(
        write(source, image([1.0], **AXIS, **cards)), target, axes={1: "nm"}
    )
    assert "took the unit" in notes[0].text
    assert [finding.unit for finding in check(target)] == ["nm", "nm"]
    assert fits.getval(target, "CRVAL1") == 400


def test_have_supplies_the_unit_of_an_axis(source, target):
    rewrite(write(source, image([1.0], **AXIS)), target, axes={1: "m"}, have="km")
    assert fits.getval(target, "CRVAL1") == 4e6


@pytest.mark.parametrize(
    "cards",
    [
        {"DC-FLAG": 1},
        {"DC-FLAG": 2},
        {"DC-FLAG": 1, "DISPAXIS": 2},
        {"WAT0_001": "system=multispec"},
        {"WAT1_001": "wtype=multispec units=Angstroms"},
    ],
)
def test_irafs_other_axes_are_never_linear(source, target, cards):
    write(source, image([1.0], **AXIS, **cards))
    with pytest.raises(NonlinearAxisError):
        LinearWCS.from_header(fits.getheader(source)).pixel_to_world([0])
    with pytest.raises(FitsError, match=r"logarithm|not linear"):
        rewrite(source, target, axes={1: "nm"}, have="Angstrom")


TIMES = {"TIMEUNIT": "d", "TSTART": 2.0, "TSTOPI": 3, "TSTOPF": 0.3, "MJDREF": 5e4}


def test_a_time_axis(source, target):
    cards = {**AXIS, **TIMES, "CTYPE1": "TT", "CTYPE1A": "UTC", "XPOSURE": (9.0, "[s]")}
    rewrite(write(source, image([1.0], **cards)), target, axes={1: "h"})
    header = fits.getheader(target)
    expected = {"CRVAL1": 96000, "TIMEUNIT": "h", "TSTART": 48, "TSTOPI": 79}
    expected |= {"CUNIT1A": "d", "XPOSURE": 9, "MJDREF": 5e4}
    assert {key: header[key] for key in expected} == expected
    assert header["TSTOPF"] == pytest.approx(0.2)


@pytest.mark.parametrize(
    ("want", "timeunit", "start"), [("s", "s", 172800), ("ms", "d", 2)]
)
def test_a_time_column(source, target, want, timeunit, start):
    columns = [("TIME", "D", None, [2.5]), ("TIMEDEL", "D", None, [1])]
    rewrite(write(source, table(columns, **TIMES)), target, columns={"TIME": want})
    header = fits.getheader(target, 1)
    assert (header["TIMEUNIT"], header["TSTART"]) == (timeunit, start)
    assert read(target, "h", column="TIME") == pytest.approx([60], rel=1e-15)
    assert read(target, "h", column="TIMEDEL") == 24


def test_cards_that_do_no_harm(source, target):
    write(source, image(np.ones((1, 1)), CUNIT1="m", CRVAL1=1420405752.0, CROTA2=""))
    add_cards(source, 0, [b"CRVAL1  = 1.42040575E9"])
    assert LinearWCS.from_header(fits.getheader(source)).crval == (1420405752, 0)
    rewrite(source, target, axes={1: "km"})
    assert fits.getval(target, "CRVAL1") == pytest.approx(1420405.752, rel=1e-15)
    add_cards(source, 0, [b"CRVAL1  = 1.42E9"])
    with pytest.raises(ValueError, match="disagree"):
        LinearWCS.from_header(fits.getheader(source))


@pytest.mark.parametrize(
    ("cards", "status", "fixed"),
    [({}, "ambiguous", "[cm/s2]"), ({"CDS-NAME": "J/x"}, "repairable", "log(cm/s2)")],
)
def test_brackets_in_a_file_from_cds(source, target, cards, status, fixed):
    write(source, table([("logg", "E", "[cm/s2]", [4.4])], **cards))
    assert check(source)[0].status == status
    rewrite(source, target, fix=True)
    assert fits.getval(target, "TUNIT1", 1) == fixed
