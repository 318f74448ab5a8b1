"""Random arrays in random layouts, and NumPy's answer for them."""

import numpy as np
from support import assert_same_bits

from pywcsunits import UnitConverter

CODES = ["f8", "f4", "f2", "i8", "i4", "i2", "u8", "u4", "u2"]
DTYPES = [order + code for code in CODES for order in "<>"] + ["i1", "u1", "?"]
OUTPUTS = ["<f8", ">f8", "<f4", ">f4"]
LINEAR = [
    UnitConverter(*pair)
    for pair in [("deg", "rad"), ("m", "m"), ("log(MHz)", "ln(Hz)"), ("10**-40", "")]
]


def random_values(rng, shape, dtype):
    """Return arbitrary bit patterns, with the special floats among them."""
    dtype, size = np.dtype(dtype), int(np.prod(shape))
    if dtype.kind == "b":
        return rng.integers(0, 3, shape, np.uint8).view(bool)
    values = np.frombuffer(rng.bytes(size * dtype.itemsize), dtype).copy()
    if dtype.kind == "f" and size:
        values[rng.integers(0, size, 5)] = [np.nan, np.inf, -np.inf, -0.0, 0.0]
    return values.reshape(shape)


def random_layout(rng, values):
    """Return the same values transposed, spread out, reversed and misaligned."""
    order = rng.permutation(values.ndim)
    steps = rng.choice([1, 1, 1, -1, 2, -3], values.ndim)
    shape = [
        values.shape[axis] * abs(step) for axis, step in zip(order, steps, strict=True)
    ]
    buffer = np.zeros(int(np.prod(shape)) * values.itemsize + 64, np.uint8)
    spread = np.ndarray(shape, values.dtype, buffer, offset=rng.choice([0, 1, 8, 24]))
    view = spread[(..., *(slice(None, None, step) for step in steps))]
    view = view.transpose(np.argsort(order))
    view[...] = values
    return view


def numpy_answer(converter, values, dtype="f8"):
    with np.errstate(all="ignore"):
        result = values.astype(np.float64, order="C") * converter.scale
        if converter.offset != 0:
            result += converter.offset
        return np.asarray(result).astype(dtype)


def check_every_format():
    """Run each contiguous loop of the active kernel, with every length of tail."""
    rng = np.random.default_rng(4)
    for dtype in DTYPES:
        values = random_values(rng, 70_001, dtype)
        for output in OUTPUTS:
            for converter in LINEAR:
                for size in [*rng.integers(0, 600, 12), values.size]:
                    with np.errstate(all="ignore"):
                        result = converter.convert(values[:size], dtype=output)
                    assert_same_bits(
                        result, numpy_answer(converter, values[:size], output)
                    )


def check_large_outputs():
    """Pass the size above which outputs may be written around the cache."""
    values = random_values(np.random.default_rng(5), 13_000_003, ">f4")
    for output in ["f4", "f8"]:
        out = np.empty(values.size + 1, output)[1:]
        with np.errstate(all="ignore"):
            LINEAR[0].convert(values, out=out)
        assert_same_bits(out, numpy_answer(LINEAR[0], values, output))
