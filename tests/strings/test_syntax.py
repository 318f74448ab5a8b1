"""The examples and rules of Paper I, section 4, and of the pywcs manual."""

import pytest
from support import error_of, terms

from pywcsunits import UnitSyntaxError, translate

IDENTITY = (1, 0, 1)

PAPER_I = {
    "m m": "m**(2) m**+2 m+2 m2 m^2 m^(+2) m*m m.m",
    "/(m m m)": "m**-3 m-3 m^(-3) /m3",
    "m sqrt(m)": "m(1.5) m^(1.5) m**(1.5) m(3/2) m**(3/2) m^(3/2)",
    "sqrt(m)": "m(.5) m(+0.50) m(2/4)",
    "m(7/9)": "m**(14/18)",
    "km": "10**3m 10^3m 10+3m 10**(3)m 10(3)m 10^(+3)m 10**3*m",
    "10**39 W": "10**(46)erg/s",
    "sqrt(erg/pixel/s/GHz)": "sqrt(erg/(pixel.s.GHz))",
}


@pytest.mark.parametrize("dialect", ["fits", "wcslib"])
@pytest.mark.parametrize(("meaning", "forms"), PAPER_I.items())
def test_forms_of_paper_i(meaning, forms, dialect):
    for form in forms.split():
        assert terms(form, meaning, dialect=dialect) == IDENTITY


@pytest.mark.parametrize("dialect", ["fits", "wcslib"])
@pytest.mark.parametrize("spec", ["m^3/2", "m1.5", "ZYeV", "10 m", "m(1/0)", "m2^3"])
def test_forms_that_paper_i_forbids(spec, dialect):
    assert isinstance(error_of(spec, spec, dialect=dialect), UnitSyntaxError)


@pytest.mark.parametrize(
    ("spec", "meaning"),
    [
        ("m /s kg", "m kg s-1"),
        ("m /s /kg", "m /(s * kg)"),
        ("m / s * kg", "m kg s-1"),
        ("/s kg", "kg s-1"),
        ("m**(-2)", "/m2"),
        ("m**2 s", "m2.s"),
    ],
)
@pytest.mark.parametrize("dialect", ["fits", "wcslib"])
def test_a_slash_divides_by_the_next_unit_alone(spec, meaning, dialect):
    assert terms(spec, meaning, dialect=dialect) == IDENTITY


@pytest.mark.parametrize(
    ("spec", "meaning"),
    [
        ("log (m ** 2)", "log(m2)"),
        ("m - 2", "m-2"),
        ("m (2)", "m2"),
        ("m* *2", "m2"),
        ("m**( 1 / 2 )", "sqrt(m)"),
        ("kg m-2s-1", "kg/(m2 s)"),
        ("m(s)", "m s"),
        ("1/m", "/m"),
        ("10*m", "dam"),
        ("m/(10**3 s)", "m/ks"),
        ("10**(1/2) m", "sqrt(dam m)"),
        ("m()", "m"),
        ("m\n", "m"),
        ("[km/s] (the rest S is ignored \N{GREEK SMALL LETTER MU}", "km/s"),
        ("JY/BEAM", "Jy/beam"),
        ("kohm", "kOhm"),
        ("kmas", "arcsec"),
        ("cy", "hyr"),
    ],
)
def test_wcslib_reads_what_fits_refuses(spec, meaning):
    assert terms(spec, meaning) == IDENTITY
    assert error_of(spec, meaning, dialect="fits").spec == spec


@pytest.mark.parametrize(
    "spec", ["10**3 1/m", "m2 3", "10 3 m", "m(1 .5)", "m\n/s", "k m", "m/10**3"]
)
def test_no_blank_or_line_end_makes_a_new_meaning(spec):
    error_of(spec, spec)
    error_of(translate(spec), "m")


@pytest.mark.parametrize(
    ("have", "want", "scale"),
    [("S", "A/V", 1), ("H", "Wb/A", 1), ("mpc", "pc", 1e-3), ("kmag", "mag", 1e3)],
)
def test_fits_reads_what_wcslib_refuses(have, want, scale):
    assert terms(have, want, dialect="fits") == (scale, 0, 1)
    error_of(have, want)


@pytest.mark.parametrize(
    ("spec", "meaning"), [("Pa", "N/m2"), ("ph", "photon"), ("cd", "lm/sr")]
)
@pytest.mark.parametrize("dialect", ["fits", "wcslib"])
def test_a_whole_name_beats_a_prefix(spec, meaning, dialect):
    assert terms(spec, meaning, dialect=dialect) == IDENTITY


@pytest.mark.parametrize("spec", ["ma", "myr", "mbit", "mbyte", "kh", "kd", "madu"])
def test_prefixes_that_the_manual_forbids(spec):
    assert isinstance(error_of(spec, spec), UnitSyntaxError)


@pytest.mark.parametrize(
    ("have", "want", "scale"),
    [
        ("sin(Hz) km", "m sin(/s)", 1000),
        ("sin(h)**2/sin(h)", "sin(h/min*min)", 1),
        ("cos(sin(deg)) ks", "cos(sin(degree)) s", 1000),
        ("log(km) ks", "log(10**3 m) s", 1000),
        ("log(m)**1", "log(m)", 1),
    ],
)
def test_a_function_inside_is_an_opaque_factor(have, want, scale):
    assert terms(have, want) == (scale, 0, 1)


@pytest.mark.parametrize(
    ("have", "want"),
    [("log(km) s", "log(m) s"), ("log(km) s/s", "log(m)"), ("sin(m)", "")],
)
def test_opaque_factors_must_be_equal(have, want):
    assert error_of(have, want).code == 11


@pytest.mark.parametrize(
    ("spec", "letters", "translated"),
    [
        ("JY/BEAM", "", "Jy/beam"),
        ("  KM / S ", "s", "km/s"),
        ("H/D", "Hd", "h/d"),
        ("ohm ct ph pix", "", "Ohm count photon pixel"),
        ("kg  m-2   s-1", "", "kg m-2 s-1"),
        ("log ( M ** 2 )", "", "log(m**2)"),
        ("(KM) (SEC) (2)", "", "(km) (s)(2)"),
        (" [ KM ] per S", "", "[km] per S"),
        ("furlong / DAY", "", "furlong/d"),
        (b"MHZ", b"", "MHz"),
    ],
)
def test_translate(spec, letters, translated):
    assert translate(spec, letters) == translated
