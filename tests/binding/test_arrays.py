"""What convert takes, returns and refuses."""

import array
import tracemalloc
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from support import assert_same_bits

from pywcsunits import UnitConverter

KM = UnitConverter("km", "m")
ROOT = UnitConverter("exp(min)", "exp(h)")


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        (2, 2000.0),
        (True, 1000.0),
        (np.float32(0.5), 500.0),
        (np.array(2.5), 2500.0),
        (Fraction(1, 4), 250.0),
        (2**70, 2.0**70 * 1000),
        ([], []),
        ([1, 2.5], [1000.0, 2500.0]),
        ([Decimal("0.5"), 2**70], [500.0, 2.0**70 * 1000]),
        (((1, 2), [3, np.int8(4)]), [[1000.0, 2000.0], [3000.0, 4000.0]]),
        (range(2), [0.0, 1000.0]),
        (array.array("h", [-3]), [-3000.0]),
        (np.empty((2, 0)), [[], []]),
        (np.broadcast_to(np.int16(3), (2, 2)), [[3000.0] * 2] * 2),
        (np.ones((1, 1)).view(np.recarray), [[1000.0]]),
    ],
)
def test_the_result_is_a_new_float64_ndarray(values, expected):
    result = KM.convert(values)
    assert (type(result), result.dtype) == (np.ndarray, np.float64)
    assert result.tolist() == expected
    assert result.flags.owndata


@pytest.mark.parametrize(
    "values",
    [
        [np.complex64(1j), 2**70],
        "1",
        ["1"],
        b"1",
        None,
        [1, None],
        {},
        np.array([1], object),
        np.array([1], "m8[s]"),
        np.zeros(1, "f8,f8"),
    ],
)
def test_what_is_no_real_number_is_a_type_error(values):
    with pytest.raises(TypeError, match="cannot convert"):
        KM.convert(values)


@pytest.mark.skipif(np.dtype("g").itemsize == 8, reason="long double is double here")
def test_long_double_is_not_narrowed_in_silence():
    with pytest.raises(TypeError, match="safely"):
        KM.convert(np.ones(1, np.longdouble))


@pytest.mark.parametrize(
    ("out", "options", "cls", "message"),
    [
        (np.zeros(4), {}, ValueError, r"shape \(4,\).*shape \(3,\)"),
        (np.zeros((1, 3)), {}, ValueError, "shape"),
        (np.zeros(3, int), {}, TypeError, "float32 or float64, not int"),
        (np.zeros(3, "f2"), {}, TypeError, "float16"),
        (np.zeros(3), {"dtype": "f4"}, TypeError, "dtype is float32, but out"),
        (np.frombuffer(bytes(24)), {}, ValueError, "read-only"),
        ([0, 0, 0], {}, TypeError, "NumPy array"),
        (np.zeros(3), {"threads": -1}, ValueError, "threads"),
        (None, {"dtype": int}, TypeError, "dtype must be"),
    ],
)
def test_a_bad_output_is_refused_before_anything_is_written(out, options, cls, message):
    with pytest.raises(cls, match=message):
        KM.convert(np.ones(3), out=out, **options)
    assert not np.any(out)


def test_float32_is_rounded_once():
    values = np.array([1e30, 3e38], np.float32)
    result = UnitConverter("10**-60 m", "m").convert(values, dtype=np.float32)
    assert_same_bits(result, (values.astype(float) * 1e-60).astype(np.float32))
    assert result.all()


def test_a_read_only_mapped_file(tmp_path):
    np.arange(200_000, dtype=">i4").tofile(tmp_path / "cube")
    result = KM.convert(np.memmap(tmp_path / "cube", ">i4", "r", shape=(200, 1000)))
    assert type(result) is np.ndarray
    assert_same_bits(result, np.arange(200_000.0).reshape(200, 1000) * 1000)


def test_one_unaligned_column_into_another():
    table = np.zeros(5000, [("flag", "u1"), ("km", ">f4"), ("m", ">f8"), ("end", "u1")])
    table["km"] = np.arange(5000)
    KM.convert(table["km"], out=table["m"])
    assert table.tolist() == [(0, i, 1000 * i, 0) for i in range(5000)]


@pytest.mark.parametrize(
    "views",
    [
        lambda x: (x, x),
        lambda x: (x, x.view(">f8")),
        lambda x: (x[1:], x[:-1]),
        lambda x: (x[:-1], x[1:]),
        lambda x: (x[::2], x[1::2]),
        lambda x: (x, x.view("f4")[: x.size]),
        lambda x: (x.reshape(1000, -1).T, x.reshape(1000, -1).T),
        lambda x: (np.ones((1000, 1000), ">i2").T, x.reshape(1000, -1)),
    ],
)
@pytest.mark.parametrize("converter", [KM, ROOT])
def test_no_temporary_is_made(views, converter):
    source, out = views(np.arange(1e6))
    expected = converter.convert(source, dtype=out.dtype)
    tracemalloc.start()
    converter.convert(source, out=out)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 10_000
    assert_same_bits(out.copy(), expected)


@pytest.mark.parametrize("size", [3, 500_000])
def test_floating_point_errors_obey_errstate(size):
    values = np.ones(size)
    values[-1] = -1
    with pytest.warns(RuntimeWarning, match="invalid value encountered in power"):
        assert np.isnan(ROOT.convert(values)[-1])
    with np.errstate(invalid="raise"), pytest.raises(FloatingPointError):
        ROOT.convert(values)
    with np.errstate(invalid="ignore"):
        ROOT.convert(values)
    assert (ROOT.convert(abs(values)) == 1).all()
    with pytest.warns(RuntimeWarning, match="overflow"):
        KM.convert(values * 1e38, dtype=np.float32)


def test_nan_and_infinity_pass_without_a_warning():
    for converter in [KM, ROOT]:
        values = np.array([np.nan, np.inf, 0.0] * 50)
        assert_same_bits(converter.convert(values), values)


def test_masks_are_kept_and_not_shared():
    values = np.ma.array([1, 2, 3], mask=[0, 1, 0], fill_value=-9, hard_mask=True)
    result = KM.convert(values)
    assert result.tolist() == [1000, None, 3000]
    assert (result.fill_value, result.hardmask) == (-9, True)
    result[0] = np.ma.masked
    assert values.mask.tolist() == [False, True, False]
    assert KM.convert(np.ma.array([1], "i1")).fill_value == 1e20
    assert KM.convert(np.ma.masked).mask
    assert KM.convert([values, [4, 5, 6]]).mask.tolist() == [[0, 1, 0], [0, 0, 0]]


def test_masks_with_out():
    values = np.ma.array([1.0, 2.0], mask=[0, 1])
    out = np.ma.array([0.0, 0.0], mask=[1, 0], hard_mask=True)
    assert KM.convert(values, out=out) is out
    assert out.tolist() == [1000, None]
    assert KM.convert([3, 4], out=out).tolist() == [3000, 4000]
    plain = np.zeros(2)
    assert KM.convert(values, out=plain).tolist() == [1000, None]
    assert plain[0] == 1000
    assert KM.convert(values, out=values).tolist() == [1000, None]


def test_junk_under_a_mask_draws_no_warning():
    assert ROOT.convert(np.ma.array([1, -999], mask=[0, 1])).tolist() == [1, None]
    assert np.isnan(KM.convert(np.ma.array([1e308, np.nan], mask=[1, 0]))[1])
    with pytest.warns(RuntimeWarning):
        ROOT.convert(np.ma.array([1, -999], mask=[1, 0]))
