"""UnitConverter and Unit as objects."""

import copy
import pickle
import weakref
from fractions import Fraction

import numpy as np
import pytest
from support import output_of

import pywcsunits
from pywcsunits import UnitConverter, parse


class ToMetres(UnitConverter):
    def __init__(self, unit, note):
        super().__init__(unit, "m")
        self.note = note


class Slotted(UnitConverter):
    __slots__ = ("note",)


@pytest.mark.parametrize(
    ("have", "want", "formula"),
    [
        ("km", "m", "(x*1000)"),
        ("m", "m", "(x)"),
        ("log(MHz)", "ln(Hz)", "(x*2.30258509299 + 13.815510558)"),
        ("log(Hz)", "log(MHz)", "(x + -6)"),
        ("exp(ms)", "exp(s)", "(x) ** 0.001"),
    ],
)
def test_repr_is_that_of_pywcs(have, want, formula):
    expected = f"<pywcsunits.UnitConverter '{have}' to '{want}' {formula}>"
    assert repr(UnitConverter(have, want)) == expected


@pytest.mark.parametrize("keyword", ["translate_units", "ctrl"])
def test_have_and_want_are_in_standard_names(keyword):
    converter = UnitConverter(b"KM / S", np.str_("M/H"), **{keyword: "SH"})
    assert (converter.have, converter.want, converter.scale) == ("km/s", "m/h", 3.6e6)


def test_a_converter_cannot_change():
    converter = UnitConverter("km", "m")
    for name in ["have", "want", "scale", "offset", "power", "other"]:
        with pytest.raises(AttributeError):
            setattr(converter, name, 1)
    with pytest.raises(TypeError, match="immutable"):
        converter.__init__("h", "s")
    assert converter.scale == 1000


def test_a_converter_that_was_never_initialised_gives_no_numbers():
    with pytest.raises(RuntimeError, match="__init__"):
        UnitConverter.__new__(UnitConverter).convert([1.0])


def test_converters_are_equal_when_units_and_formula_are():
    converter = UnitConverter("KM", "m")
    assert {converter, UnitConverter("km", "M")} == {UnitConverter("km", "m")}
    assert converter != UnitConverter("kg", "g")
    assert converter != "km"
    assert weakref.ref(converter)() is converter


def test_inverse_keeps_the_options():
    assert UnitConverter("H", "S", "sh").inverse() == UnitConverter("s", "h")
    assert UnitConverter("S", "mS", dialect="fits").inverse().scale == 1e-3


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_pickles_keep_options_class_and_attributes(protocol):
    slotted = Slotted("mH", "H", dialect="fits")
    slotted.note = "kept"
    for original in [UnitConverter("H", "s", "h"), ToMetres("pc", "kept"), slotted]:
        for again in (
            pickle.loads(pickle.dumps(original, protocol)),
            copy.copy(original),
        ):
            assert (type(again), again) == (type(original), original)
            assert getattr(again, "note", None) == getattr(original, "note", None)


def test_parse():
    unit = parse("log(KM(3/2) sin(DEG) / H)", translate_units="h")
    assert unit.dimensions == {"m": Fraction(3, 2), "s": -1, "sin(deg)": 1}
    assert unit.scale == pytest.approx(1e9**0.5 / 3600, rel=3e-16)
    assert unit.function == "log"
    assert {parse("J"), parse(b"N m")} == {pickle.loads(pickle.dumps(parse("W s")))}
    with pytest.raises(AttributeError):
        unit.scale = 1
    with pytest.raises(TypeError):
        unit.dimensions["m"] = 1


def test_convert_in_one_call():
    result = pywcsunits.convert([1, 2], "H", "min", dtype="f4", translate_units="h")
    assert (result.tolist(), result.dtype) == ([60, 120], np.float32)


def test_import_is_light_and_starts_no_thread():
    code = """
import os, sys, numpy
threads = lambda: os.listdir("/proc/self/task") if sys.platform == "linux" else []
modules, before = set(sys.modules), threads()
import pywcsunits
assert threads() == before
pywcsunits.convert([1.0], "km", "m")
new = set(sys.modules) - modules
slow = ("pywcsunits", "fractions", "decimal", "difflib", "dataclasses", "numpy.ma")
print(*sorted(name for name in new if name.startswith(slow)))
"""
    assert output_of(code).split() == [
        "pywcsunits",
        "pywcsunits._binding",
        "pywcsunits._binding.config",
        "pywcsunits._binding.core",
        "pywcsunits._binding.threadpoolctl",
        "pywcsunits._errors",
    ]
