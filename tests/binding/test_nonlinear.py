import itertools
import pickle

import numpy as np
import pytest
from support import assert_same_bits, error_of, output_of, terms

from pywcsunits import UnitConverter

FUNCTIONS = {
    None: lambda x: x,
    "log": np.log10,
    "ln": np.log,
    "exp": np.exp,
    "exp10": lambda x: 10**x,
}

# unit: the value in it of x metres
FORMS = {
    "m": lambda x: x,
    "dm": lambda x: 10 * x,
    "m**2": lambda x: x**2,
    "sqrt(cm)": lambda x: np.sqrt(100 * x),
    "/km": lambda x: 1000 / x,
    "m(-3/2)": lambda x: x**-1.5,
    "log(m)": np.log10,
    "log(mm2)": lambda x: np.log10(1e6 * x**2),
    "ln(km)": lambda x: np.log(x / 1000),
    "exp(dam)": lambda x: np.exp(x / 10),
    "exp(/m)": lambda x: np.exp(1 / x),
    "2.5*log(cm)": lambda x: np.log10(100 * x) / 2.5,
    "-0.5 ln(/m)": lambda x: 2 * np.log(x),
}
METRES = np.random.default_rng(10).uniform(1.5, 9, 3000)


def nonlinear(have, want, **options):
    return UnitConverter(have, want, nonlinear=True, **options)


@pytest.mark.parametrize(("have", "want"), list(itertools.product(FORMS, FORMS)))
def test_every_pair_of_forms(have, want):
    c, values = nonlinear(have, want), FORMS[have](METRES)
    result = c.convert(values)
    np.testing.assert_allclose(result, FORMS[want](METRES), rtol=2e-14)
    np.testing.assert_allclose(c.inverse().convert(result), values, rtol=2e-14)
    stated = FUNCTIONS[c.after](
        (c.scale * FUNCTIONS[c.before](values) + c.offset) ** c.power
    )
    np.testing.assert_array_max_ulp(result, stated, 4)


@pytest.mark.parametrize(
    ("have", "want", "value", "expected"),
    [
        ("Hz", "log(Hz)", 1000, 3),
        ("log(kHz)", "Hz", 2, 1e5),
        ("2.5*log(Jy)", "log(Jy)", 2, 5),
        ("km", "sqrt(m)", 0.004, 2),
        ("kHz", "ms", 4, 0.25),
        ("m", "m**2", -3, 9),
        ("log(m2)", "m", 400, 1e200),
        ("10**2 log(Jy)", "log(Jy)", 1, 100),
        ("0.01 log(m)", "m", 1000, 1e10),
        ("2*exp(m)", "m", 0.5, 0),
        ("m", "2*exp(m)", 0, 0.5),
        ("2*exp(m)", "4*exp(dm)", 1, 256),
    ],
)
def test_simple_values(have, want, value, expected):
    assert nonlinear(have, want).convert(value) == pytest.approx(expected, rel=1e-15)


@pytest.mark.parametrize(
    ("have", "want", "code"),
    [
        ("Hz", "log(Hz)", 11),
        ("exp(m)", "ln(m)", 11),
        ("2.5*log(Jy)", "log(Jy)", 11),
        ("m", "m**2", 10),
        ("Hz", "s", 10),
    ],
)
def test_without_the_flag_they_are_errors(have, want, code):
    assert error_of(have, want, dialect="lenient").code == code


@pytest.mark.parametrize(
    ("have", "want", "code"),
    [
        ("m/s", "m2/s", 10),
        ("m", "", 10),
        ("log(m)", "s", 10),
        ("sin(m)", "m", 11),
        ("2*exp(m)", "m2", 10),
        ("2 m", "m", 3),
    ],
)
def test_what_the_flag_does_not_allow(have, want, code):
    assert error_of(have, want, nonlinear=True).code == code


@pytest.mark.parametrize(
    "pair", [("km", "m"), ("ln(MHz)", "log(Hz)"), ("exp(ms)", "exp(s)")]
)
def test_what_pywcs_converts_keeps_its_formula(pair):
    assert nonlinear(*pair) == UnitConverter(*pair)
    assert (nonlinear(*pair).before, nonlinear(*pair).after) == (None, None)


def test_repr_and_pickle():
    converter = nonlinear("kHz", "log(Hz)", dialect="fits")
    assert repr(converter).endswith(" log(x*1000)>")
    assert repr(converter.inverse()).endswith(" (exp10(x)*0.001)>")
    assert pickle.loads(pickle.dumps(converter)) == converter


@pytest.mark.parametrize(
    "pair", [("kHz", "log(Hz)"), ("log(m)", "exp(km)"), ("Hz", "ms"), ("km", "sqrt(m)")]
)
def test_threads_and_layout_change_no_bit(pair):
    converter, values = nonlinear(*pair), np.tile(METRES / 9, 40).astype(">f4")
    expected = converter.convert(values.astype(float), threads=1)
    assert_same_bits(converter.convert(values, threads=3), expected)
    assert_same_bits(converter.convert(values[::-7]), expected[::-7].copy())


def test_a_logarithm_reports_its_domain():
    with pytest.warns(RuntimeWarning, match="invalid value encountered in log"):
        assert np.isnan(nonlinear("Hz", "log(Hz)").convert(-1))
    with pytest.warns(RuntimeWarning, match="divide by zero"):
        assert nonlinear("Hz", "log(Hz)").convert(0) == -np.inf


def test_agreement_with_ast():
    ast = pytest.importorskip("starlink.Ast")
    forms = [
        "m",
        "km",
        "m**2",
        "sqrt(cm)",
        "1/m",
        "log(m)",
        "ln(km)",
        "exp(m)",
        "2.5*log(m)",
    ]
    for have, want in itertools.permutations(forms, 2):
        source, target = ast.Frame(1), ast.Frame(1)
        source.Unit_1, target.Unit_1, target.ActiveUnit = have, want, True
        values = nonlinear("m", have).convert(METRES[:50] / 10)
        expected = source.convert(target).tran([values])[0]
        # AST finds ln(x) / 1000 as ln(x**0.001), with an absolute error of 1e-16.
        result = nonlinear(have, want).convert(values)
        np.testing.assert_allclose(result, expected, rtol=1e-13, atol=3e-16)


def test_modern_constants_agree_with_astropy():
    units = pytest.importorskip("astropy.units")
    for name in ["pc", "AU", "solMass", "solRad", "solLum", "eV", "Ry", "u", "lyr"]:
        si = units.Unit(name).decompose()
        want = " ".join(
            f"{base}{power}" for base, power in zip(si.bases, si.powers, strict=True)
        )
        # Before version 8, astropy has CODATA 2018, whose u and Ry differ by this.
        tolerance = 2e-9 if name in ("u", "Ry") else 1e-15
        assert terms(name, want, constants="codata2022")[0] == pytest.approx(
            si.scale, rel=tolerance, abs=0
        )


def test_modern_constants():
    modern = {"constants": "codata2022", "dialect": "lenient"}
    assert terms("u", "kg", **modern)[0] == 1.66053906892e-27
    assert terms("Ry", "eV", **modern)[0] == pytest.approx(13.605693122990, rel=1e-13)
    assert terms("kiloparsec arcsec", "AU rad", **modern)[0] == 1000
    assert terms("solMass", "kg")[0] / terms("Msun", "kg", **modern)[
        0
    ] == pytest.approx(1.000347, abs=1e-6)


def test_libm_stands_in_for_a_loop_that_numpy_lacks():
    code = """
import numpy
numpy.log10, numpy.power = numpy.bitwise_not, print
from pywcsunits import convert
units = "Hz", "log(Hz)"
print(convert(1e3, *units, nonlinear=True), convert(3, *units[::-1], nonlinear=True))
"""
    assert output_of(code) == "3.0 1000.0"
