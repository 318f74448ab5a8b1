"""Every case whose answer was computed with 50 digits, and properties of them all."""

import pickle

import numpy as np
import pytest
from support import assert_same_bits, read_rows

from pywcsunits import Beam, PhysicalConverter

ROWS = read_rows("physical.jsonl")
KINDS = sorted({row["kind"] for row in ROWS})
pytestmark = [
    pytest.mark.filterwarnings("ignore:'ELECTRONS/S' is read as"),
    pytest.mark.parametrize("kind", KINDS),
]


def cases(kind):
    for row in ROWS:
        if row["kind"] == kind:
            facts = dict(row["facts"])
            if "beam" in facts:
                facts["beam"] = Beam(*facts["beam"])
            yield row, facts, PhysicalConverter(row["have"], row["want"], **facts)


def tolerance(row):
    return 1e-14 * (abs(row["y"]) + abs(row["x"] * row["slope"]))


def test_values(kind):
    for row, _, converter in cases(kind):
        assert abs(converter.convert(row["x"]) - row["y"]) <= tolerance(row), row


def test_inverses(kind):
    for row, _, converter in cases(kind):
        error = abs(converter.inverse().convert(row["y"]) - row["x"])
        assert error <= tolerance(row) / abs(row["slope"]), row


def test_uncertainties(kind):
    for row, _, converter in cases(kind):
        found = [
            converter.convert_uncertainty(3, row["x"], kind=name)
            for name in ("std", "variance", "ivar")
        ]
        expected = 3 * abs(row["slope"]) ** np.array([1, 2, -2])
        assert found == pytest.approx(expected, rel=1e-12, abs=0), row


def test_pickles(kind):
    for row, _, converter in cases(kind):
        again = pickle.loads(data := pickle.dumps(converter))
        assert (again.steps, b"pywcsunits._" in data) == (converter.steps, False)
        assert {again} == {converter} != {PhysicalConverter("pc", "m")}
        assert_same_bits(again.convert(row["x"]), converter.convert(row["x"]))


def as_array(fact):
    if isinstance(fact, Beam):
        return Beam(([fact.major[0]] * 3, fact.major[1]), fact.minor)
    number, _, unit = str(fact).partition(" ")
    return ([float(number), np.nan, float(number)], unit) if unit else fact


def test_arrays_of_facts_agree_with_scalars(kind):
    for row, facts, _ in cases(kind):
        arrays = {name: as_array(fact) for name, fact in facts.items()}
        converter = PhysicalConverter(row["have"], row["want"], axis=0, **arrays)
        result = converter.convert(np.full((3, 70), row["x"]))
        assert abs(result[::2] - row["y"]).max() <= tolerance(row), row
