"""What rewrite refuses."""

import os

import numpy as np
import pytest
from fits_files import (
    SKY,
    extension,
    image,
    table,
    write,
    zipped,
)

from pywcsunits import UnitError
from pywcsunits.fits import FitsError, rewrite


@pytest.mark.parametrize(
    ("hdu", "request_", "message"),
    [
        (image([1.0], BUNIT="K"), {"data": "m"}, "nothing to convert.*\n.*differ by"),
        (image([1.0], BUNIT="MJY"), {"data": "Jy"}, "nothing to convert.*\n.*milli"),
        (image([1.0], BUNIT="m"), {"data": "m/"}, "Dangling"),
        (image([1.0], BUNIT="m"), {}, "nothing to do"),
        (image([1e300], BUNIT="pc"), {"data": "m"}, "overflow"),
        (image([1e-300], BUNIT="m"), {"data": "pc"}, "too small"),
        (image(np.array([2**63 + 1], "u8"), BUNIT="m"), {"data": "km"}, "unsigned 64"),
        (image([[1.0]], **SKY), {"axes": {1: "rad"}}, "requires deg"),
        (image([1.0], CTYPE1="WAVE-TAB", CUNIT1="nm"), {"axes": {1: "m"}}, "table"),
        (image([[1.0]], CUNIT1="m", CROTA2=5.0), {"axes": {1: "km"}}, "CROTA couples"),
        (image([1.0], CUNIT1="m"), {"axes": {2: "km"}}, "no HDU has an axis 2"),
        (image([1.0], CUNIT1="m"), {"axes": {1: "s"}}, "differ by"),
        (image([1.0], CUNIT1="m"), {"axes": {0: "km"}}, "such as 3"),
        (image([1.0], CUNIT1="m", PC1_1=1, CD1_1=1), {"axes": {1: "km"}}, "mixes"),
        (image([[1.0]], CUNIT2="m", CD1_1=1), {"axes": {2: "km"}}, "no row"),
        (image([1.0], CUNIT1="m", **{"DC-FLAG": 1}), {"axes": {1: "km"}}, "logarithm"),
        (
            table([("a", "E", "m", [1]), ("TUNIT1", "1A", None, ["s"])]),
            {"columns": {"a": "km"}},
            "differ by",
        ),
        (table([("a", "E", "m", [1])]), {"columns": {"b": "km"}}, "no table has"),
        (table([("a", "E", None, [1])]), {"columns": {"a": "km"}}, "no TUNIT1"),
        (table([("a", "E", "m", [1])]), {"columns": {"a": "s"}}, "TUNIT1 of HDU 1"),
        (table([("a", "E", "m", [1])]), {"columns": {"a": "km", "A": "km"}}, "twice"),
        (table([("a", "C", "degC", [1])]), {"columns": {"a": "K"}}, "complex"),
        (table([("1CRVL2", "E", "m", [1])]), {"columns": {"1CRVL2": "km"}}, "keyword"),
    ],
)
def test_what_cannot_be_kept_true_is_refused(source, target, hdu, request_, message):
    write(source, hdu)
    with pytest.raises((FitsError, UnitError, ValueError), match=message):
        rewrite(source, target, **request_)
    assert os.listdir(source.parent) == [source.name]


def test_what_another_hdu_depends_on_is_refused(source, target):
    write(source, image([1.0], CUNIT1="nm"), extension([1.0], INHERIT=True, CRVAL1=5.0))
    with pytest.raises(FitsError, match="inherits CUNIT1"):
        rewrite(source, target, axes={1: "m"})
    look_up = table([("wave", "E", "m", [1])], EXTNAME="WCS-TAB")
    write(
        source, image([1.0], CTYPE1="WAVE-TAB", PS1_0="WCS-TAB", PS1_1="WAVE"), look_up
    )
    with pytest.raises(FitsError, match="-TAB axis"):
        rewrite(source, target, columns={"wave": "um"})


def test_a_truncated_file_is_not_converted(source, target):
    write(source, image([1.0], BUNIT="km"), extension(np.ones(999)))
    source.write_bytes(source.read_bytes()[:-2880])
    for path in source, zipped(source):
        with pytest.raises(FitsError, match="truncated"):
            rewrite(path, target, data="m")
    assert not target.exists()
