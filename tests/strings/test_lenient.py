import pickle
import random
import warnings
from contextlib import suppress

import pytest
from support import read_rows

from pywcsunits import UnitConverter, UnitError, UnitWarning, parse, standardize
from pywcsunits._binding import core
from pywcsunits._strings.options import Options
from pywcsunits._strings.reading.candidates import find_candidates
from pywcsunits._strings.reading.core_text import write_for_core

HEADER_ROWS = read_rows("header-strings.jsonl")
KNOWN = sorted({row["means"] for row in HEADER_ROWS if "means" in row} | {"T", "C"})


def lenient(have, want, **options):
    return UnitConverter(have, want, dialect="lenient", **options)


def formula(converter):
    return converter.scale, converter.offset, converter.power


def refusal(have, want, **options):
    with pytest.raises(UnitError) as caught:
        lenient(have, want, **options)
    return caught.value


@pytest.mark.filterwarnings("ignore::pywcsunits.UnitWarning")
@pytest.mark.parametrize("row", HEADER_ROWS, ids=lambda row: row["string"])
def test_strings_from_real_headers(row):
    if row["expect"] == "refuse":
        for known in KNOWN:
            refusal(row["string"], known)
        return
    with suppress(*[UnitError] * (row["expect"] == "read-or-refuse")):
        converter = lenient(row["string"], row["means"])
        assert formula(converter) == formula(converter.inverse()) == (1, 0, 1)
        assert formula(lenient(converter.have, converter.want)) == (1, 0, 1)


SPELLINGS = {
    "um": "micron|MICRONS|micrometres|micro-meter|UM|µm|μm|$\\mu$m|\\mu m",
    "Angstrom": "Ang|ANGSTROM|AA|Å|Å|Ångström|\\AA|0.1nm|1.E-10*m|1x10^-10 m|10**-1 nm",
    "mas": "milliarcsec|milli-arcseconds|MAS|marcsec|Milli Arc Seconds|Angle[mas]",
    "arcsec": "″|arc-sec|seconds of arc|asec|arcsec.",
    "deg": "°|^\\circ|Degrees (deg)|[degs] from north",
    "deg2": "sq deg|sq. deg|square degrees|sqdeg|deg²",
    "kOhm": "kΩ|kiloohms",
    "keV": "KEV|kev|Kev|kiloelectronvolt|kilo electron volts",
    "Mpc": "MPC|megaparsecs",
    "uJy": "microJy|microjanskys|UJY|µJy",
    "solMass": "Msun|M_sun|M☉|$M_{\\odot}$|solar masses",
    "km/s": "km s⁻¹|km·s^−1|km\u00a0s-1|km\ts-1|kms-1|\ufeffkm/s\r\n"
    "|kilometers per second|$\\mathrm{km\\,s}^{-1}$|km.s**-1|Velocity (km/s)|km / secs",
    "m/s2": "meters per second squared|m/{s^2}|m/[s s]",
    "s2/km2": "(km/s)^{-2}",
    "Hz(-1/2)": "Hz^-0.5|/SQRT(Hz)|Hz**(-.5)",
    "10**-17 erg/s": "1E-17 erg/s|1e-17ergs/s|erg/s * 1e-17"
    "|erg 10^-17/s|10⁻¹⁷ erg/s|erg/s/1e17",
    "10**-1 count/s": "ct/10s|counts/(10 s)|0.1 cps",
    "W/m2/sr": "W/m^2-sr|watts per square meter per steradian",
    "log(Hz)": "log10(Hz)|dex(Hz)|LOG(HZ)|log Hz|log10[Hz]",
    "": "UNITLESS|1|Dimensionless|100 %|1e6 ppm",
    "hPa": "mbar|millibars|HPA|0.001 bar",
    "G": "Mx/cm2|Gauss",
    "erg/s/cm2/Hz": "FNU",
    "d": "week/7|decimal days",
    "W/m2": "Wm-2|Wm^-2|1e6 microW/m^2^|10^-4^W/cm^2^|1.0D+0 W/m2",
    "K km/s": "K-km/s|1e6 muK kms-1",
    "count/s": "10 counts per 10 s",
    "GHz": "GHertz",
    "pc/cm3": "pc/cc",
}


@pytest.mark.parametrize(
    ("spelling", "meaning"),
    [
        (form, meaning)
        for meaning, forms in SPELLINGS.items()
        for form in forms.split("|")
    ],
)
def test_spellings_need_no_guess(spelling, meaning):
    assert formula(lenient(spelling, meaning)) == (1, 0, 1)


@pytest.mark.parametrize(
    ("have", "want"),
    [
        ("electron", "count"), ("DN", "count"), ("DN", "electron"), ("nanomaggy", "Jy"),
        ("kms", "km"), ("Nm", "nm"), ("npix", "pixel"), ("UT", "T"), ("GRAD", "rad"),
        ("MJD", "JD"), ("Mask", "mask"), ("flop", "Hz"), ("J-K", "J K"), ("degF", "K2"),
        ("AB mag", "Vega mag"), ("ABmag", "mag"), ("AB (mag)", "Vega (mag)"),
        ("uK_RJ", "uK_CMB"), ("T_RJ [uK]", "T_CMB [uK]"), ("K_thermo", "K"),
        ("log Flux (Jy)", "Jy"), ("Log(flux) [Jy]", "Jy"), ("logFlux [Jy]", "Jy"),
        ("Flux/1000 [Jy]", "Jy"), ("1e-17 Flux (Jy)", "Jy"), ("Flux x 100 (Jy)", "Jy"),
        ("Flux per beam [Jy]", "Jy"), ("dB(mW)", "mW"), ("asinh(Jy)", "Jy"),
        ("count [s]", "s"), ("count [s]", "count s"), ("[ergs]/s", "erg"),
        ("10e-17 erg", "erg"), ("2 500 m", "m"), ("1,5 m", "m"), ("0 m", "m"),
        ("-2 m", "m"),
        ("m^3/2", "m3"), ("m^3/2", "m(3/2)"), ("m2 3", "m2"), ("m.5", "m"),
        ("AB mag [mags]", "Vega mag [mags]"), ("T_CMB [Kelvin]", "T_RJ [Kelvin]"),
        ("[µK] CMB", "[µK] RJ"), ("[ergs/s] x 1e-17", "erg/s"), ("[Msol] log", "Msol"),
        ("K_RJ (km/s)", "km/s"), ("Jy/x [km/s]", "km/s"), ("ABmag(Jy)", "Jy"),
        ("lgM [Msun]", "Msun"), ("FluxLog [Jy]", "Jy"), ("arctan(deg)", "deg"),
        ("Inverse variance (Jy)", "Jy"), ("Jy per km/s", "Jy per km/h"),
        ("N/A", "Jy"), ("µ", "kg"), ("a.u.", "yr u"), ("exam", "m"),
        ("Kmag", "mag"), ("ndays", "d"), ("none", "none"), ("n/a", "n/s"),
    ],
)  # fmt: skip
def test_what_must_not_convert(have, want):
    refusal(have, want)
    refusal(want, have)


@pytest.mark.parametrize(
    ("have", "want", "scale"),
    [
        ("erg/s/spaxel", "W/spaxel", 1e-7),
        ("Mflop", "flop", 1e6),
        ("kflop/s", "Mflop/ms", 1e-6),
        ("km spaxel/spaxel", "m", 1000),
        ("'electron'.s**-1", "ke-/s", 1e-3),
        ("maggies", "nmgy", 1e9),
        ("uK_RJ**2", "mK_RJ2", 1e-6),
        ("mag(AB)", "AB mmag", 1000),
        ("AB magnitude [mag]", "ABmag", 1),
        ("Magnitude[mag]", "mmag", 1000),
        ("degC/min", "K/s", 1 / 60),
    ],
)
def test_symbols_that_fits_lacks(have, want, scale):
    assert formula(lenient(have, want)) == (scale, 0, 1)


def test_celsius_alone_has_an_offset():
    assert formula(lenient("°C", "K")) == (1, 273.15, 1)
    assert formula(lenient("mK", "Celsius")) == (1e-3, -273.15, 1)
    assert formula(lenient("0.1 degC", "mK")) == (100, 273150, 1)
    assert formula(lenient("K", "0.1 degC")) == (10, -2731.5, 1)
    assert formula(lenient("degC", "degrees Celsius")) == (1, 0, 1)
    assert parse("degC", dialect="lenient") != parse("K")
    for have, want in [
        ("log(degC)", "log(K)"),
        ("degC m/m", "K"),
        ("degC", "log(K)"),
        ("degC", "K2"),
    ]:
        assert "degC to K first" in str(refusal(have, want, nonlinear=True))


@pytest.mark.parametrize(
    ("have", "want", "scale", "said"),
    [
        ("erg/cm2/s/A", "erg/cm2/s/nm", 10, "A as Angstrom"),
        ("KM/H", "M/S", 1 / 3.6, "H as h.*S as s"),
        ("D", "h", 24, "D as d"),
        ("deg C", "degC", 1, "deg C as degC"),
        ("erg/s cm2", "W/m2", 1e-3, "slash"),
        ("erg/s cm2 A", "FLAM", 1, "A as Angstrom and the slash"),
        ("KG", "g", 1000, "KG as kg"),
        ("Mhz", "kHz", 1000, "Mhz as MHz"),
        ("MJy/sr per DN/s", "MJy ms/(sr DN)", 1000, "per as covering the slash"),
        ("counts per pixel/s", "count/pixel/min", 60, "per as a slash"),
        ("[km/s]^2", "m2/s2", 1e6, "brackets"),
        ("erg/s/cm2/A (1e-17)", "FLAM", 1e-17, "A as Angstrom"),
        ("Watts/m2 micron", "W/m2 nm", 1000, "standard reading, but may mean"),
        ("EV", "keV", 1e-3, "EV as eV"),
    ],
)
def test_a_guess_that_the_dimensions_settle_is_reported(have, want, scale, said):
    with pytest.warns(UnitWarning, match=said) as caught:
        converter = lenient(have, want)
    assert converter.scale == pytest.approx(scale, rel=3e-16)
    assert [warning.filename for warning in caught] == [__file__]
    assert pickle.loads(pickle.dumps(converter)) == converter  # with no second warning


@pytest.mark.parametrize(
    ("have", "want", "scale"),
    [
        ("A", "mAmps", 1000),
        ("S", "amp/volt", 1),
        ("ergs/s cm2", "W m2", 1e-11),
        ("YR", "R", 1e24),
    ],
)
def test_the_standard_reading_wins_if_it_conforms(have, want, scale):
    assert lenient(have, want).scale == scale


@pytest.mark.parametrize(
    ("have", "want"),
    [
        ("MJY/STER", "Jy/sr"),
        ("MEV", "eV"),
        ("MEV", "MEV"),
        ("mjy", "K"),
        ("MSEC", "s"),
        ("MM", "m"),
    ],
)
def test_milli_or_mega_is_never_guessed(have, want):
    error = refusal(have, want)
    assert (error.code, error.position) == (12, 0)
    assert "milli" in str(error)
    assert "mega" in str(error)


def test_two_conforming_guesses_are_refused():
    assert "may mean" in str(refusal("MS", "s"))


def test_an_unknown_word_is_named():
    assert "'Jansyk' is no known unit" in str(refusal("Jansyk/beam", "Jy/beam"))


@pytest.mark.parametrize(("length", "most"), [(10, 64), (2000, 2)])
def test_the_work_on_alternatives_is_bounded(length, most):
    spec = "A S H D mA/" + " m" * length
    assert len(find_candidates(spec, Options(0, True, {})).alternatives) <= most


def test_an_error_points_into_the_original_text():
    error = refusal("µm²  per\tsec ? x", "m")
    assert error.spec[error.position] == "?"


def test_parse():
    unit = parse("1E-17 ergs/s/spaxel", dialect="lenient")
    assert (unit.scale, unit.dimensions) == (
        1e-24,
        {"kg": 1, "m": 2, "s": -3, "spaxel": -1},
    )
    unit = parse("-2.5 log10(Jy)", dialect="lenient")
    assert (unit.scale, unit.dimensions, unit.function) == (-2.5, {"log(Jy)": 1}, None)


def random_strings(seed, pieces, count):
    rng = random.Random(seed)
    return ("".join(rng.choices(pieces, k=rng.randint(1, 7))) for _ in range(count))


STRICT_PIECES = [
    *("m", "km", "h", "deg", "Jy", "ph", "MIN", "A", "S", "YR", "mpc"),
    *("log(", "sin(", "sqrt(", "10", "10**", "1/", "1", "2", "-1", "(1/2)", "(.5)"),
    *"   ()()[]*./^-",
]


@pytest.mark.parametrize("flags", [0, core.FITS])
def test_python_reads_as_the_c_parser_does(flags):
    """Lenient conversion rests on this where only one of its strings is loose."""
    corpus = [
        row[side] for row in read_rows("conversions.jsonl") for side in ("have", "want")
    ]
    specs = {*corpus, *random_strings(8, STRICT_PIECES, 60_000)}
    readable = sorted(spec for spec in specs if core.is_readable(spec, flags))
    assert len(readable) > 2000
    for spec in readable:
        reading = find_candidates(spec, Options(flags, True, {})).require_standard()
        rewritten = write_for_core(reading, {})
        (function, ours), (same, theirs) = (
            core.read_factors(rewritten, core.EXTENDED),
            core.read_factors(spec, flags),
        )
        if function and not same:  # log(m)**1, which Python takes for log(m)
            assert [factor[1:] for factor in theirs] == [(1, 1)], spec
            continue
        assert (function, sorted(f[1:] for f in ours)) == (
            same,
            sorted(f[1:] for f in theirs),
        ), spec
        with suppress(UnitError):
            assert core.read_scale(rewritten, core.EXTENDED) == core.read_scale(
                spec, flags
            ), spec


@pytest.mark.parametrize("dialect", ["fits", "wcslib"])
def test_whatever_a_strict_dialect_converts_lenient_converts_alike(dialect):
    converted = 0
    for row in read_rows("conversions.jsonl"):
        arguments = row["have"], row["want"], row["ctrl"]
        flags = core.option_flags(row["ctrl"], dialect=dialect)
        if expected := core.try_conversion(*arguments[:2], flags):
            assert formula(UnitConverter(*arguments, dialect="lenient")) == expected[:3]
            converted += 1
    assert converted > 500


def test_arbitrary_text_gets_a_result_or_a_unit_error():
    pieces = [
        *STRICT_PIECES,
        *[
            "e-",
            "per",
            "sq",
            "deg",
            "C",
            "MEV",
            "Flux",
            "1e",
            "0",
            "9999999999",
            "x",
            "log",
        ],
        *"{}\\'%_µÅ²⁻°\0\n\ud800٣",
    ]
    results = 0
    for spec in random_strings(9, pieces, 4000):
        with warnings.catch_warnings(), suppress(UnitError):
            warnings.simplefilter("ignore", UnitWarning)
            results += lenient(spec, spec).scale == 1
            parse(spec, dialect="lenient")
            standardize(spec, dialect="lenient")
    assert results > 400


@pytest.mark.parametrize(
    "piece", ["(", "{", "9", "m ", "a", "A S H D C ", "µ", "[", "^{", " ", "ab "]
)
@pytest.mark.parametrize("length", [4090, 2**20])
def test_long_text_is_refused(piece, length):
    refusal("x " + piece * (length // len(piece)), "m")
