"""A spectral axis changes its type, and no pixel moves."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import REAL_FILES, needs_real_files

from pywcsunits import MissingFactError, PhysicalConverter, UnitError
from pywcsunits.wcs import LinearWCS

REST = 1420405751.768
FREQ = {"CTYPE1": "FREQ", "CUNIT1": "Hz", "CRVAL1": 1.4e9, "CDELT1": 1e5, "CRPIX1": 3.0}
TYPES = {
    "GHz": "FREQ",
    "mm (vacuum)": "WAVE-F2W",
    "mm (air)": "AWAV-F2A",
    "cm-1": "WAVN",
    "J": "ENER",
    "km/s (radio)": "VRAD",
    "km/s (optical)": "VOPT-F2W",
    "km/s (relativistic)": "VELO-F2V",
    "redshift": "ZOPT-F2W",
}


def relabelled(header, unit, key=" ", **facts):
    return LinearWCS.from_header(header, key).with_units({0: unit}, **facts)


@pytest.mark.parametrize(
    ("unit", "crval", "cdelt"),
    [
        ("m/s (radio)", 4306861.2417628, -21106.1140541598),
        ("m/s (optical)", 4369636.0570475, -21725.8638612177),
    ],
)
def test_known_values(unit, crval, cdelt):
    header = relabelled(FREQ, unit, rest=(REST, "Hz")).to_header()
    assert_allclose([header["CRVAL1"], header["CDELT1"]], [crval, cdelt], rtol=3e-14)
    assert (header["CUNIT1"], header["RESTFRQ"]) == ("m/s", REST)


@pytest.mark.parametrize("unit", TYPES)
def test_there_and_back(unit):
    there = relabelled(FREQ | {"RESTFRQ": REST}, unit)
    assert (there.ctype[0], there.linear[0]) == (TYPES[unit], "-" not in TYPES[unit])
    for back in there.with_units({0: "Hz"}), relabelled(there.to_header(), "Hz"):
        assert (back.ctype, back.linear) == (("FREQ",), (True,))
        assert_allclose([*back.crval, *back.cdelt], [1.4e9, 1e5], rtol=1e-13)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("unit", sorted(TYPES.keys() - {"J"}))  # astropy has an older h
@pytest.mark.parametrize("ctype", ["FREQ", "FREQ-W2F", "FREQ-V2F"])
def test_astropy_finds_every_channel_in_its_place(ctype, unit):
    wcs = pytest.importorskip("astropy.wcs")
    old, pixels = FREQ | {"CTYPE1": ctype, "RESTFRQ": REST}, np.arange(0.0, 500, 9)
    cards = relabelled(old, unit, refraction="edlen1953").to_header()
    new = wcs.WCS(
        old | cards if unit == "GHz" else cards
    )  # a plain change adds nothing
    hertz = wcs.WCS(old).wcs_pix2world(pixels, 0)[0]
    in_si = (
        unit.replace("km", "m")
        .replace("mm", "m")
        .replace("cm", "m")
        .replace("GHz", "Hz")
    )
    converter = PhysicalConverter(
        "Hz", in_si, rest=(REST, "Hz"), refraction="edlen1953"
    )
    assert_allclose(new.wcs_world2pix(converter.convert(hertz), 0)[0], pixels, 0, 1e-9)


def test_aips_types_come_out_as_standard_ones():
    header = {"CTYPE1": "VELO-HEL", "CUNIT1": "m/s", "CRVAL1": 0, "RESTFREQ": REST}
    with pytest.raises(MissingFactError, match="VELREF"):
        relabelled(header, "Hz")
    for cards, facts, ctype in [
        ({"VELREF": 258}, {}, "FREQ"),
        ({}, {"doppler": "optical"}, "FREQ-W2F"),
    ]:
        new = relabelled(header | cards, "Hz", **facts).to_header()
        assert (new["CTYPE1"], new["CRVAL1"], new["SPECSYS"]) == (
            ctype,
            REST,
            "BARYCENT",
        )
    assert relabelled(header, "km/s").ctype == ("VELO-HEL",)
    assert relabelled(header, "km/s", doppler="radio").ctype == ("VRAD",)


def test_a_logarithmic_axis_takes_only_power_laws():
    header = FREQ | {"CTYPE1": "FREQ-LOG", "RESTFRQ": REST}
    assert relabelled(header, "m").ctype == ("WAVE-LOG",)
    with pytest.raises(ValueError, match="no exact form"):
        relabelled(header, "km/s (radio)")


def test_what_is_not_spectral_is_refused():
    with pytest.raises(UnitError):
        relabelled({"CTYPE1": "DISTANCE", "CUNIT1": "nm", "CRVAL1": 1}, "Hz")
    with pytest.raises(MissingFactError, match="RESTFRQ"):
        relabelled(FREQ, "km/s (radio)")


@needs_real_files
@pytest.mark.parametrize(
    ("key", "unit"),
    [
        ("N", "m-1"),
        ("R", "m/s (radio)"),
        ("W", "m"),
        ("O", "m/s (optical)"),
        ("Z", "redshift"),
        ("V", "m/s (relativistic)"),
    ],
)
def test_one_real_axis_in_several_forms(key, unit):
    fits = pytest.importorskip("astropy.io.fits")
    header = fits.Header.fromfile(
        REAL_FILES / "mopra_alt_wcs.hdr", endcard=False, padding=False
    )
    ours, theirs = relabelled(header, unit), LinearWCS.from_header(header, key)
    assert ours.ctype[0] == theirs.ctype[0]
    assert_allclose(
        [ours.crval[0], ours.cdelt[0]], [theirs.crval[0], theirs.cdelt[0]], 1e-8
    )
