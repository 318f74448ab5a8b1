"""Strings whose writers mean something else than the standard does."""

import math
import pickle

import pytest

from pywcsunits import UnitConverter, UnitError, UnitWarning, parse, standardize
from pywcsunits._strings.header_unit import header_power, header_unit
from pywcsunits._strings.options import Options
from pywcsunits._strings.verdict import judge

LENIENT = Options(0, True, {})
ARCMIN = -2.5 * math.log10(3600)


def lenient(have, want, **options):
    return UnitConverter(have, want, dialect="lenient", **options)


@pytest.mark.parametrize(
    ("have", "want", "scale", "offset"),
    [
        ("mag/arcsec2", "mag/arcmin2", 1, ARCMIN),
        ("mag arcsec-2", "mmag/arcmin**2", 1e3, 1e3 * ARCMIN),
        ("10**-3 mag/arcmin2", "mag/arcsec2", 1e-3, -ARCMIN),
        ("ABmag/arcsec2", "AB mag per square arcmin", 1, ARCMIN),
        ("mag/deg2", "mag/sr", 1, -5 * math.log10(180 / math.pi)),
        ("mag/uas2", "mag/mas2", 1, -15),
        ("mag/pc2", "mag/kpc2", 1, -15),
        ("mag2/arcsec4", "mmag2/arcmin4", 1e6, 0),
        ("mag/kpc", "mag/pc", 1e-3, 0),
        ("mag/arcsec", "mag/arcmin", 60, 0),
        ("degF", "degC", 5 / 9, -160 / 9),
        ("K", "°F", 1.8, -459.67),
        ("degF/s", "K/s", 5 / 9, 0),
        ("MJy/str", "Jy/sr", 1e6, 0),
        ("hourangle", "deg", 15, 0),
        ("JY/B", "mJy/beam", 1e3, 0),
        ("Me-/s", "ke/s", 1e3, 0),
        ("ta", "d", 365.24219040211236, 0),
        ("Ba", "d", 365.2421987817, 0),
    ],
)
def test_scale_and_offset(have, want, scale, offset):
    converter = pickle.loads(pickle.dumps(lenient(have, want)))
    assert (converter.scale, converter.offset) == pytest.approx((scale, offset), 1e-14)
    assert converter.inverse().convert(converter.convert(20)) == pytest.approx(20)


@pytest.mark.parametrize("dialect", ["wcslib", "fits"])
def test_the_strict_dialects_keep_the_factor_of_a_surface_brightness(dialect):
    with pytest.warns(UnitWarning, match="logarithmic") as seen:
        converter = UnitConverter("mag/arcsec2", "mag/arcmin2", dialect=dialect)
    assert (converter.scale, converter.offset, len(seen)) == (3600, 0, 1)
    assert UnitConverter("mag/arcsec2", "mmag/arcsec2", dialect=dialect).scale == 1e3


@pytest.mark.parametrize(
    ("have", "want", "scale", "written"),
    [
        ("K (Tmb)", "mK", 1e3, "mK (Tmb)"),
        ("K(T_A*) km/s", "K m/s", 1e3, "K m/s (Ta*)"),
        ("Ta*", "mK", 1e3, "mK (Ta*)"),
        ("K_Tb", "millikelvin", 1e3, "mK (Tb)"),
        ("Tmb [K]", "mK (T_mb)", 1e3, "mK (T_mb)"),
        ("uK_RJ", "K_RJ", 1e-6, "K_RJ"),
        ("km/s (LSRK, radio)", "m/s (radio)", 1e3, "m/s (radio) (LSRK)"),
        ("Angstroms in air", "nm", 0.1, "nm (air)"),
        ("Wavelength (vacuum) [um]", "nm", 1e3, "nm (vacuum)"),
        ("deg (J2000)", "arcmin", 60, "arcmin (J2000)"),
        ("uK_CMB", "K_CMB", 1e-6, "K_CMB"),
        ("Mearth", "Mjup", 3.986004e14 / 1.2668653e17, "Mjup"),
        ("e-/s", "µm electron/(m s)", 1e6, "um electron/(m s)"),
    ],
)
def test_a_remark_carries_over(have, want, scale, written):
    converter = lenient(have, want)
    assert converter.scale == pytest.approx(scale, rel=1e-15)
    assert header_unit(converter) == written
    inverse = pickle.loads(pickle.dumps(converter.inverse()))
    assert inverse.scale == pytest.approx(1 / scale, rel=1e-15)
    assert lenient(written, converter.want).scale == 1


def test_an_alias_is_not_written_into_a_header():
    assert header_unit(lenient("e", "WU", aliases={"WU": "5 electron"})) == "5 electron"


@pytest.mark.parametrize(
    ("have", "want"),
    [
        ("K (Ta*)", "K (Tmb)"),
        ("nm (air)", "nm (vacuum)"),
        ("nm", "nm (air)"),
        ("km/s (LSR)", "m/s (helio)"),
        ("K_CMB", "K"),
        ("km/s (other)", "km/s"),
        ("a/d units", "units"),
        ("A/D counts", "count A/D"),
        ("S/N ratio", "ratio S/N"),
    ],
)
def test_what_does_not_convert(have, want):
    with pytest.raises(UnitError):
        lenient(have, want)


@pytest.mark.parametrize(
    ("have", "want", "doubt", "result"),
    [
        ("[cm/s2]", "log(m/s2)", "logarithm", -1),
        ("[Msun]", "log(10**3 solMass)", "logarithm", -2),
        ("[cm/s2]", "m/s2", "logarithm", 0.01),
        ("Mpc/h", "km/s", "little h", 3.0857e19 / 3600),
        ("h-1 kpc", "pc/s", "little h", 1 / 3.6),
        ("Ta", "mK", "Ta as K", 1e3),
        ("Tmb", "mK", "Tmb as K", 1e3),
    ],
)
def test_a_guess_is_announced(have, want, doubt, result):
    with pytest.warns(UnitWarning, match=doubt):
        assert lenient(have, want).convert(1) == pytest.approx(result)


def test_little_h_that_cancels_needs_no_warning():
    assert lenient("Mpc/h", "kpc/h").scale == 1000


@pytest.mark.parametrize(
    "text",
    ["[cm/s2]", "RY", "WB", "MX", "US", "A/D counts", "V magnitude", "KM/SEC (LSR)"],
)
def test_what_is_never_repaired(text):
    verdict = judge(text, LENIENT)
    assert verdict.repair is None
    assert verdict.status != "standard"


def test_cds_brackets_are_repaired_as_a_logarithm():
    assert judge("[cm/s2]", LENIENT).status == "ambiguous"
    assert judge("[cm/s2]", LENIENT, from_cds=True).repair == "log(cm/s2)"


def test_a_remark_is_not_dropped_where_there_is_no_other_unit():
    assert parse("K (Tmb)", dialect="lenient") != parse("K")
    with pytest.raises(UnitError, match="no place for"):
        standardize("nm (air)", dialect="lenient")


@pytest.mark.parametrize("unit", ["mJy/beam", "10**-17 erg/(s cm2)", "e-/s", "K (Tmb)"])
@pytest.mark.parametrize("power", [2, -1, -2])
def test_the_power_of_a_unit_reads_back(unit, power):
    raised, base = (
        parse(u, dialect="lenient") for u in (header_power(unit, power, {}), unit)
    )
    assert raised.scale == pytest.approx(base.scale**power, rel=1e-15)
    assert raised.dimensions.keys() == base.dimensions.keys()
