import pickle

import pytest
from support import error_of, terms

from pywcsunits import UnitConverter, parse, standardize

ALIASES = {"A": "Angstrom", "WU": "5 mJy/beam", "flux": "WU", "a": "arcsec"}


@pytest.mark.parametrize("dialect", ["fits", "wcslib", "lenient"])
@pytest.mark.parametrize(
    ("have", "want", "scale"),
    [
        ("A", "nm", 0.1),
        ("mA", "A", 1e-3),
        ("WU2", "(mJy/beam)2", 25),
        ("K/flux", "K beam/Jy", 200),
        ("kWU", "Jy/beam", 5),
        ("Pa", "N/m2", 1),
        ("AU", "AU", 1),
        ("log(WU)", "log(flux)", 1),
    ],
)
def test_aliases_define_and_override(have, want, scale, dialect):
    assert terms(have, want, aliases=ALIASES, dialect=dialect) == (scale, 0, 1)


def test_aliases_last_for_one_call():
    aliases = {"A": "Angstrom"}
    converter = UnitConverter("A", "m", aliases=aliases)
    aliases["A"] = "km"
    assert pickle.loads(pickle.dumps(converter)).scale == 1e-10
    assert converter.inverse().want == "Angstrom"
    assert error_of("A", "m").code == 10


def test_an_overridden_symbol_is_not_guessed_back():
    assert error_of("A", "C/s", aliases=ALIASES, dialect="lenient").code == 10


def test_the_dialect_still_governs_the_rest():
    error = error_of("WU/SEC", "Jy/beam/s", aliases=ALIASES, dialect="fits")
    assert (error.spec, error.position) == ("WU/SEC", 3)
    assert error_of("2 WU", "WU", aliases=ALIASES).code == 3


def test_a_name_may_be_a_phrase():
    aliases = {"Corrected DN": "DN", "MJY": "MJy", "µ": "um", b"none": b""}
    assert (
        terms("Corrected DN/MJY", "DN/Jy", aliases=aliases, dialect="lenient")[0]
        == 1e-6
    )
    assert terms("µ none", "m", aliases=aliases, dialect="lenient")[0] == 1e-6


def test_an_alias_is_not_found_inside_a_number():
    assert terms("1E-3 E", "erg", aliases={"E": "erg"}, dialect="lenient")[0] == 1e-3


def test_parse_and_standardize_take_aliases():
    assert parse("2 WU", aliases=ALIASES, dialect="lenient") == parse("cJy/beam")
    assert standardize("erg/A", aliases=ALIASES) == "erg/Angstrom"


@pytest.mark.parametrize("aliases", [{"x": "2 x"}, {"x": "y/s", "y": "kx"}])
def test_a_cycle_is_an_error(aliases):
    assert "cycle: 'x' -> " in str(error_of("m", "m", aliases=aliases))


def test_aliases_cannot_expand_without_end():
    names = [f"level{letter}" for letter in "abcdefghijklmnopqrstuvwxyz"]
    aliases = {
        name: f"{inner} " * 9
        for name, inner in zip(names, [*names[1:], "m"], strict=True)
    }
    assert error_of(names[0], "m", aliases=aliases).code == 13


@pytest.mark.parametrize(
    ("aliases", "cls"),
    [
        (["A"], TypeError),
        ({"A": 5}, TypeError),
        ({"": "m"}, ValueError),
        ({"2": "m"}, ValueError),
        ({"x": "m/"}, ValueError),
    ],
)
def test_bad_aliases(aliases, cls):
    with pytest.raises(cls):
        UnitConverter("m", "m", aliases=aliases)


def test_a_remembered_reading_follows_its_aliases_and_still_warns():
    aliases = {"WU": "5 mJy"}
    assert UnitConverter("WU", "mJy", aliases=aliases).scale == 5
    aliases["WU"] = "7 mJy"
    assert UnitConverter("WU", "mJy", aliases=aliases).scale == 7
    for _ in range(2):
        with pytest.warns(UserWarning, match="S as s"):
            UnitConverter("KM/S", "m/s", dialect="lenient")
