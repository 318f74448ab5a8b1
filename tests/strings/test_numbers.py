"""Scales against definitions, and against arithmetic with 60 digits."""

import random
from fractions import Fraction

import mpmath
import pytest
from support import error_of, terms

from pywcsunits import parse
from pywcsunits._binding import core

mp = mpmath.mp.clone()
mp.dps = 60

# unit: (size, in terms of). From Paper I, Tables 5 and 6, and the pywcs manual.
DEFINITIONS = {
    "g": ("1/1000", "kg"), "sr": (1, "rad2"), "Hz": (1, "s-1"), "J": (1, "N m"),
    "W": (1, "J s-1"), "V": (1, "J C-1"), "N": (1, "kg m s-2"), "Pa": (1, "N m-2"),
    "C": (1, "A s"), "Ohm": (1, "V A-1"), "S": (1, "A V-1"), "F": (1, "C V-1"),
    "Wb": (1, "V s"), "T": (1, "Wb m-2"), "H": (1, "Wb A-1"), "lm": (1, "cd sr"),
    "lx": (1, "lm m-2"), "deg": (mp.pi / 180, "rad"), "arcmin": ("1/60", "deg"),
    "arcsec": ("1/3600", "deg"), "mas": ("1/3600000", "deg"), "min": (60, "s"),
    "h": (60, "min"), "d": (86400, "s"), "a": (31557600, "s"), "yr": ("365.25", "d"),
    "eV": ("1.6021765e-19", "J"), "erg": ("1e-7", "J"), "Ry": ("13.605692", "eV"),
    "solMass": ("1.9891e30", "kg"), "u": ("1.6605387e-27", "kg"),
    "solLum": ("3.8268e26", "W"), "Angstrom": ("1e-10", "m"),
    "solRad": ("6.9599e8", "m"), "AU": ("1.49598e11", "m"),
    "lyr": (299792458, "m/s yr"), "pc": ("3.0857e16", "m"), "ct": (1, "count"),
    "photon": (1, "count"), "ph": (1, "photon"), "adu": (1, "count"),
    "Jy": ("1e-26", "W m-2 Hz-1"), "G": ("1e-4", "T"), "pix": (1, "pixel"),
    "R": (10**10 / (4 * mp.pi), "photon m-2 s-1 sr-1"), "barn": ("1e-28", "m2"),
    "D": (mp.mpf("1e-29") / 3, "C.m"), "chan": (1, "bin"), "byte": (8, "bit"),
}  # fmt: skip
BASE = "kg m s A K mol cd rad count pixel voxel bin beam bit mag Sun"


@pytest.mark.parametrize(("unit", "definition"), DEFINITIONS.items())
def test_derived_unit_equals_its_definition(unit, definition):
    size, parts = definition
    assert terms(unit, parts, dialect="fits") == (float(mp.mpf(size)), 0, 1)


def test_every_unit_of_paper_i_has_a_definition_here():
    names = {name for name in core.vocabulary() if core.is_readable(name, core.FITS)}
    assert names - {"YR"} == {*DEFINITIONS, *BASE.split()} - {"kg"}


@pytest.mark.parametrize("unit", [*BASE.split(), "Crab"])
def test_base_unit_is_a_dimension_of_its_own(unit):
    assert (parse(unit).scale, parse(unit).dimensions) == (1, {unit: 1})


def test_prefixes():
    names = "y z a f p n u m c d da h k M G T P E Z Y".split()  # noqa: SIM905
    decades = [*range(-24, -2, 3), -2, -1, 1, 2, *range(3, 25, 3)]
    for name, decade in zip(names, decades, strict=True):
        assert terms(name + "s", "s")[0] == float(f"1e{decade}")


def test_every_power_of_ten_is_correctly_rounded():
    for decade in range(-307, 309):
        expected = float(f"1e{decade}")
        assert terms(f"10**({decade}) m", "m")[0] == expected
        assert terms(f"10**({decade}) deg arcsec", "arcmin2")[0] == expected
        assert terms(f"log(10**({decade}) deg arcsec)", "log(arcmin2)")[1] == decade


def test_ratios_of_small_integers_are_correctly_rounded():
    seconds = {"s": 1, "min": 60, "h": 3600, "d": 86400, "yr": 31557600}
    rng = random.Random(1)
    for _ in range(2000):
        have, want = rng.choices(list(seconds), k=2)
        power, decade = rng.randint(-3, 3), rng.randint(-60, 60)
        exact = Fraction(seconds[have], seconds[want]) ** power * Fraction(10) ** decade
        assert terms(f"10({decade}){have}({power})", f"{want}({power})")[0] == float(
            exact
        )


def test_other_scales_and_offsets_are_within_one_ulp():
    rng = random.Random(2)
    for _ in range(1500):
        units = rng.sample(list(DEFINITIONS), 4)
        powers = [
            Fraction(rng.randint(-9, 9), rng.choice([5, 7, 12, 10**9 + 7]))
            for _ in units
        ]
        have = " ".join(f"{u}({p})" for u, p in zip(units, powers, strict=True))
        want = " ".join(
            f"({DEFINITIONS[u][1]})({p})" for u, p in zip(units, powers, strict=True)
        )
        exact = mp.fprod(
            mp.mpf(DEFINITIONS[u][0]) ** (mp.mpf(p.numerator) / p.denominator)
            for u, p in zip(units, powers, strict=True)
        )
        assert abs(terms(have, want, dialect="fits")[0] - exact) <= exact * 2**-52
        offset = terms(f"ln({have})", f"log({want})", dialect="fits")[1]
        assert abs(offset - mp.log10(exact)) <= abs(mp.log10(exact)) * 2**-52 + 1e-28


def test_partial_products_may_leave_float64():
    assert terms("solMass200 h-500", "solMass200 h-501 s")[0] == 3600
    assert terms("log(Ym13)", "log(ym13)")[1] == 624


@pytest.mark.parametrize(
    "have", ["10**309", "10**-308", "(h/s)**100", "(km/m)**99999999999"]
)
def test_a_scale_outside_the_normal_range_is_refused(have):
    assert error_of(have, "").code == 1
