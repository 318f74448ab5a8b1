"""Results are bit-equal to NumPy's, whatever the kernel, format and layout."""

import os

import numpy as np
import pytest
from layouts import DTYPES, LINEAR, OUTPUTS, numpy_answer, random_layout, random_values
from support import assert_same_bits, output_of, run_python

from pywcsunits import UnitConverter
from pywcsunits._binding import core


@pytest.fixture(autouse=True)
def random_bits_overflow():
    with np.errstate(all="ignore"):
        yield


@pytest.mark.parametrize("kernel", core.available_kernels())
@pytest.mark.parametrize("streamed", ["half", "all"])
def test_every_kernel_of_this_cpu(kernel, streamed):
    code = """
import layouts, pywcsunits
layouts.check_every_format()
layouts.check_large_outputs()
pywcsunits.show_config()
"""
    config = output_of(code, PYWCSUNITS_KERNEL=kernel, PYWCSUNITS_STREAM=streamed)
    assert f"kernel:     {kernel} " in config


def test_the_fastest_kernel_is_the_default():
    config = output_of("import pywcsunits as p; p.show_config()", PYWCSUNITS_KERNEL="")
    assert f"kernel:     {core.available_kernels()[-1]} " in config


def test_an_unavailable_kernel_is_refused():
    stderr = run_python("import pywcsunits", PYWCSUNITS_KERNEL="mmx").stderr
    assert "PYWCSUNITS_KERNEL is 'mmx', but this machine runs only baseline" in stderr


def test_every_float16():
    halves = np.arange(2**16, dtype=np.uint16).view(np.float16)
    assert_same_bits(LINEAR[1].convert(halves), halves.astype(np.float64))


@pytest.mark.parametrize("seed", range(8))
def test_random_layouts(seed):
    rng = np.random.default_rng(seed)
    for _ in range(60):
        ndim = rng.integers(0, 5)
        longest = [1, 90_000, 500, 70, 22][ndim]
        shape = tuple(rng.choice([1, 2, 3, rng.integers(longest + 1), longest], ndim))
        values = random_values(rng, shape, rng.choice(DTYPES))
        converter, output = LINEAR[rng.integers(len(LINEAR))], rng.choice(OUTPUTS)
        expected = numpy_answer(converter, values, output)
        source, threads = random_layout(rng, values), int(rng.integers(1, 5))

        result = converter.convert(source, dtype=output, threads=threads)
        assert result.flags.c_contiguous
        assert_same_bits(result, expected)
        out = random_layout(rng, np.zeros(shape, output))
        assert converter.convert(source, out=out, threads=threads) is out
        assert_same_bits(out.copy(), expected)


@pytest.mark.parametrize("seed", range(4))
def test_any_overlap_gives_the_answer_of_a_copy(seed):
    rng = np.random.default_rng(seed)
    for _ in range(400):
        shape = [(2500,), (7,), (40, 40), (3, 1100)][rng.integers(4)]
        buffer = np.frombuffer(rng.bytes(220_000), np.uint8).copy()

        def view(dtype, shape=shape, buffer=buffer):
            step = np.dtype(dtype).itemsize * rng.choice([1, 1, 1, -1, 2, 3])
            strides = np.empty(shape, "u1", rng.choice(["C", "C", "F"])).strides
            start = 100_000 + rng.choice([0, 0, 4, 8, -8, 1, 9000, -9000])
            return np.ndarray(shape, dtype, buffer, start, [s * step for s in strides])

        source, out = view(rng.choice([*OUTPUTS, "i2"])), view(rng.choice(OUTPUTS))
        expected = numpy_answer(LINEAR[2], source, out.dtype)
        LINEAR[2].convert(source, out=out)
        assert_same_bits(out.copy(), expected)


def test_powers_are_within_4_ulp_and_the_same_on_any_path():
    converter = UnitConverter("exp(min)", "exp(h)")
    values = np.random.default_rng(6).lognormal(0, 30, 100_003)
    result = converter.convert(values, threads=1)
    reference = values.astype(np.longdouble) ** np.longdouble(converter.power)
    np.testing.assert_array_max_ulp(result, reference.astype(np.float64), 4)
    assert_same_bits(converter.convert(values, threads=3), result)
    assert_same_bits(converter.convert(values.astype(">f8")[5::3]), result[5::3].copy())


def test_round_trips():
    values = np.random.default_rng(7).uniform(1, 2, 1000)
    for pair in [("pc", "lyr"), ("log(Jy)", "ln(mJy)"), ("exp(m)", "exp(dm)")]:
        converter = UnitConverter(*pair)
        again = converter.inverse().convert(converter.convert(values))
        np.testing.assert_allclose(again, values, rtol=2e-15)


def free_memory():
    with open("/proc/meminfo") as file:
        fields = dict(line.split()[:2] for line in file)
    return int(fields["MemAvailable:"]) * 1024


@pytest.mark.skipif(
    not os.path.exists("/proc/meminfo") or free_memory() < 14e9, reason="needs 14 GB"
)
def test_more_than_2_to_the_31_elements():
    values = np.zeros(2**31 + 1001, np.int8)
    marks = [0, 2**31 - 1, 2**31, values.size - 1]
    values[marks] = [1, 2, 3, 4]
    result = UnitConverter("km", "m").convert(values, dtype=np.float32)
    assert result[marks].tolist() == [1000, 2000, 3000, 4000]
    assert np.count_nonzero(result.view(np.uint32)) == 4
