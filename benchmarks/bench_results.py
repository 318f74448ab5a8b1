"""The plain call, which makes a new result."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from results import OURS, Comparison, compare
from timing import Job

from pywcsunits import UnitConverter, release_buffers, set_buffer_reuse

LARGE = 30_000_000
KM = UnitConverter("km", "m")
WITHOUT = "no reuse"


def values(size: int, dtype: str = "f8") -> Any:
    return np.random.default_rng(0).uniform(1, 9, size).astype(dtype)


def beside_numpy(case: str, must: float, ours: Job, theirs: Job) -> Comparison:
    expected: Any = theirs()

    def check(_: str, result: Any) -> None:
        assert (result.dtype, result.strides) == (expected.dtype, expected.strides)
        tolerance = 4 * np.finfo(result.dtype).eps
        np.testing.assert_allclose(result[::7], expected[::7], tolerance, tolerance)

    return compare(case, {OURS: ours, "NumPy": theirs}, ("NumPy",), must, check)


def without_a_kept_buffer() -> Iterator[Comparison]:
    x = values(LARGE // 3)

    def results(count: int, reuse: bool) -> Job:
        def job() -> Any:
            set_buffer_reuse(reuse)
            release_buffers()
            kept = [KM.convert(x) for _ in range(count)]
            set_buffer_reuse(None)
            return kept[-1]

        return job

    def check(_: str, result: Any) -> None:
        np.testing.assert_array_equal(result[::7], x[::7] * 1000)

    # The target allows for noise around equal speed.
    for case, count in [("1e7 float64, the first call", 1), ("8 of 1e7, all kept", 8)]:
        jobs = {OURS: results(count, True), WITHOUT: results(count, False)}
        yield compare(case, jobs, (WITHOUT,), 0.97, check)


def decimal_functions() -> Iterator[Comparison]:
    log = UnitConverter("Hz", "log(Hz)", nonlinear=True)
    for dtype, musts in [("float32", (2, 1.5)), ("float64", (2.5, 2.5))]:
        x = values(10**7, dtype)
        for name, must, converter, function in [
            ("log10", musts[0], log, np.log10),
            ("10**x", musts[1], log.inverse(), lambda x: 10**x),
        ]:
            yield beside_numpy(
                f"1e7 {dtype}, {name}",
                must,
                lambda x=x, converter=converter: converter.convert(x, dtype="input"),
                lambda x=x, function=function: function(x),
            )


def run() -> Iterator[Comparison]:
    x = values(10**5)
    yield beside_numpy("1e5 float64", 1.05, lambda: KM.convert(x), lambda: x * 1000)
    x = values(3000**2).reshape(3000, -1).T
    yield beside_numpy(
        '3000 x 3000 in Fortran order, order="K"',
        1.3,
        lambda: KM.convert(x, order="K"),
        lambda: x * 1000,
    )
    yield from decimal_functions()
    yield from without_a_kept_buffer()
