import pytest
from support import error_of, read_rows, terms

from pywcsunits import UnitSyntaxError, translate

ROWS = read_rows("conversions.jsonl")


@pytest.mark.parametrize("row", ROWS, ids=range(len(ROWS)))
def test_conversion_gives_the_correctly_rounded_answer(row):
    arguments, expect = (row["have"], row["want"], row["ctrl"]), row["expect"]
    if "error" not in expect:
        exact = (expect["scale"], expect["offset"], expect["power"])
        assert terms(*arguments) == exact
        assert terms(*(translate(s, row["ctrl"]) for s in arguments[:2])) == exact
    elif expect["error"] is None:
        assert isinstance(error_of(*arguments), UnitSyntaxError)
    else:
        assert error_of(*arguments).code == expect["error"]
