"""At the ends of float64, a conversion is right or it is refused."""

from decimal import Decimal

import numpy as np
import pytest

from pywcsunits import (
    IncompatibleUnitsError,
    PhysicalConverter,
    UnitConverter,
    UnitError,
)

DECADES = [0, -302, -290, -150, -40, 40, 150, 274, 288, 295, 302]


@pytest.mark.parametrize(
    ("have", "want", "facts"),
    [
        ("mJy", "erg/s/cm2/Angstrom", {"at": "500 nm"}),
        ("nm", "GHz", {}),
        ("Jy", "W/Hz", {"distance": "1 Mpc"}),
        ("GHz", "km/s", {"rest": "1 GHz", "doppler": "radio"}),
        ("mas", "pc", {"assume": "parallax"}),
        ("K", "eV", {"assume": "thermal"}),
    ],
)
def test_a_factor_on_either_unit_loses_no_digit(have, want, facts):
    usual = Decimal(float(PhysicalConverter(have, want, **facts).convert(2.0)))
    converted = 0
    for a in DECADES:
        for b in DECADES:
            try:
                conv = PhysicalConverter(f"1e{a} {have}", f"1e{b} {want}", **facts)
            except ValueError:
                continue
            expected = float(usual.scaleb(-b))
            assert conv.convert(float(f"2e{-a}")) == pytest.approx(expected, 1e-13, 0)
            converted += 1
    assert converted >= 9


@pytest.mark.parametrize("at", [1e147, np.array([1.0, 1e147])])
def test_a_fact_whose_power_loses_digits_is_refused(at):
    with pytest.raises(ValueError, match="beyond float64"):
        PhysicalConverter("Jy/beam", "K", at=(at, "GHz"), beam="1 arcsec")


def test_the_refusal_names_the_range():
    with pytest.raises(UnitError, match=r"between 1e-200 and 1e\+200"):
        PhysicalConverter("1e-290 Jy", "W/Hz", distance="1 pc")


def test_a_bispectrum_is_within_the_range():
    conv = PhysicalConverter("Mpc6/h6", "Mpc6", h=0.5)
    assert conv.convert(1.0) == pytest.approx(64, 1e-14)


def test_a_unit_beyond_the_range_is_still_said_not_to_conform():
    with pytest.raises(IncompatibleUnitsError):
        UnitConverter("K d-99", "K d-99 m")
