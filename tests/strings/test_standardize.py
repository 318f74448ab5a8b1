import re
import warnings

import pytest
from support import read_rows, terms

from pywcsunits import UnitError, UnitWarning, parse, standardize
from pywcsunits._binding import core


@pytest.mark.parametrize(
    ("spec", "standard"),
    [
        ("JY/BEAM", "Jy/beam"),
        ("erg/s/cm**2", "erg/s/cm**2"),
        (" [KM / SEC] speed", "km/s"),
        ("1/m3", "m-3"),
        ("m/s kg", "m s-1 kg"),
        ("(km/s)**2", "km2/s2"),
        ("sqrt(erg/pixel/s)", "erg**(1/2)/(pixel**(1/2) s**(1/2))"),
        ("karcsec/cy", "10**3 arcsec/hyr"),
        ("log (kmas)", "log(10**3 mas)"),
        ("", ""),
    ],
)
def test_the_default_dialect(spec, standard):
    assert standardize(spec) == standard


@pytest.mark.parametrize(
    ("spec", "standard"),
    [
        ("Flux (1E-17 ergs/s/cm^2/Ang)", "10**-17 erg/(s cm2 Angstrom)"),
        ("microns", "um"),
        ("mbar", "10**2 Pa"),
        ("%", "10**-2"),
        ("2.5 m/25", "10**-1 m"),
        ("degC/s", "K/s"),
        ("UNITLESS", ""),
        ("V/A", "V/A"),
    ],
)
def test_the_lenient_dialect(spec, standard):
    assert standardize(spec, dialect="lenient") == standard


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("Crab", "lacks the unit Crab"),
        ("e-/s", "lacks the unit 'electron'"),
        ("0.2 sec", "no whole power of ten"),
        ("sqrt(kmas)", "no whole power of ten"),
        ("degC", "offset"),
        ("sin(deg)", "function"),
        ("2.5 log(Jy)", "power of ten"),
        ("-log(Jy)", "negative"),
        ("MEV", "milli"),
    ],
)
def test_it_says_why_there_is_no_standard_form(spec, cause):
    with pytest.raises(UnitError, match=cause):
        standardize(spec, dialect="lenient")


def test_a_doubtful_string_keeps_its_standard_meaning_and_draws_a_warning():
    with pytest.warns(UnitWarning, match="may be meant as 'km/s'"):
        assert standardize("KM/S", dialect="lenient") == "km/S"
    assert standardize("KM/S", dialect="lenient", translate_units="s") == "km/s"
    with pytest.raises(UnitError, match="unsafe"):
        standardize("KM/S")


@pytest.mark.filterwarnings("ignore::pywcsunits.UnitWarning")
def test_the_output_is_strict_and_keeps_the_meaning():
    units = pytest.importorskip("astropy.units")
    rows = [row for row in read_rows("conversions.jsonl") if "scale" in row["expect"]]
    specs = {row[side] for row in rows for side in ("have", "want")}
    specs |= {row["string"] for row in read_rows("header-strings.jsonl")}
    specs |= {p + n for p in ["", "da", "d", "k", "u", "P"] for n in core.vocabulary()}
    # astropy has no functions, takes "deg C" for Celsius, and overflows on Ym13.
    beyond_astropy = r"(log|ln|exp)\(|deg C|Ym13"
    if isinstance(
        units.Unit("as", format="fits", parse_strict="silent"), units.UnrecognizedUnit
    ):
        beyond_astropy += r"|\bas(?![a-z])"  # older versions lack the attosecond
    written = 0
    for spec in sorted(specs):
        try:
            standard = standardize(spec, dialect="lenient")
        except UnitError:
            continue
        written += 1
        assert terms(spec, standard, dialect="lenient") == (1, 0, 1), spec
        assert standardize(standard, dialect="fits") == standard
        if not re.search(beyond_astropy, standard):
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", units.UnitsWarning)
                theirs = units.Unit(standard, format="fits").decompose()
            ours = parse(standard, dialect="fits", constants="codata2022")
            powers = dict(zip(map(str, theirs.bases), theirs.powers, strict=True))
            for base in ["kg", "m", "s", "A", "rad"]:
                assert powers.get(base, 0) == pytest.approx(
                    ours.dimensions.get(base, 0)
                ), spec
    assert written > 2000
