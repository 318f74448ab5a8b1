"""Converting arrays, beside every peer."""

import ctypes
from collections.abc import Iterator
from functools import partial
from typing import Any

import astropy.units as u
import numba
import numexpr
import numpy as np
from native import compile_c
from results import LIMIT, ONE_THREAD, OURS, Comparison, compare
from starlink import Ast
from timing import Job, interleave

from pywcsunits import UnitConverter, get_num_threads

LARGE = 30_000_000
KM = UnitConverter("km/s", "m/s")


@numba.njit(parallel=True)
def numba_multiply(x: Any, scale: float, out: Any) -> Any:
    for i in numba.prange(x.size):
        out[i] = x[i] * scale
    return out


def ast_mapping(have: str, want: str) -> Any:
    source, target = Ast.Frame(1), Ast.Frame(1)
    source.Unit_1, target.Unit_1, target.ActiveUnit = have, want, True
    return source.convert(target).getmapping()


def values(size: int, dtype: str = "f8") -> Any:
    return np.random.default_rng(0).uniform(1, 9, size).astype(dtype)


def fastest_copy(out: Any, source: Any) -> Job:
    library = ctypes.CDLL(str(compile_c("copy.c", "copy.so", "-shared", "-fPIC")))
    library.copy.argtypes = [*[ctypes.c_size_t] * 3, ctypes.c_int, ctypes.c_int]
    arguments = out.ctypes.data, source.ctypes.data, out.nbytes, get_num_threads()
    jobs = {str(m): lambda m=m: library.copy(*arguments, m) for m in range(4)}
    seconds = interleave(jobs, 5)
    return jobs[min(seconds, key=lambda method: min(seconds[method]))]


def race(
    case: str,
    must: float,
    converter: UnitConverter,
    x: Any,
    peers: dict[str, Job],
    against: tuple[str, ...] = ("NumPy",),
    out: Any = None,
) -> Comparison:
    expected = peers["NumPy"]().copy()  # type: ignore[attr-defined]

    def check(name: str, result: Any) -> None:
        if name == LIMIT:
            return
        exact = (
            name in (OURS, ONE_THREAD)
            and expected.dtype == float
            and converter.power == 1
            and not {"log", "exp10"} & {converter.before, converter.after}
        )
        tolerance = 0 if exact else 8 * np.finfo(expected.dtype).eps
        assert np.allclose(np.ravel(result), expected, rtol=tolerance, atol=0), name
        if out is not None:
            out[:] = 0  # the next contender must write it again

    jobs: dict[str, Job] = {OURS: lambda: converter.convert(x), **peers}
    if out is not None:
        jobs[OURS] = lambda: converter.convert(x, out=out)
    if x.size > 1000:
        jobs[ONE_THREAD] = lambda: converter.convert(x, out=out, threads=1)
    return compare(case, jobs, against, must, check)


def to_new_output(case: str, must: float, size: int) -> Comparison:
    x, s = values(size), KM.scale
    have, want, mapping = u.km / u.s, u.m / u.s, ast_mapping("km/s", "m/s")
    peers: dict[str, Job] = {
        "NumPy": lambda: x * s,
        "astropy": lambda: have.to(want, x),
        "numexpr": lambda: numexpr.evaluate("x * s", {"x": x, "s": s}),
        "Numba": lambda: numba_multiply(x, s, np.empty_like(x)),
        "AST": lambda: mapping.tran(x[np.newaxis]),
    }
    return race(case, must, KM, x, peers)


def to_given_output(
    case: str, must: float, size: int, against: tuple[str, ...]
) -> Comparison:
    x, s, out = values(size), KM.scale, np.zeros(size)
    peers: dict[str, Job] = {
        "NumPy": lambda: np.multiply(x, s, out=out),
        "numexpr": lambda: numexpr.evaluate("x * s", {"x": x, "s": s}, out=out),
        "Numba": lambda: numba_multiply(x, s, out),
    }
    if size == LARGE:
        peers[LIMIT] = fastest_copy(out, x)
    return race(case, must, KM, x, peers, against, out)


def from_fits_floats() -> Iterator[Comparison]:
    x, s, out = values(LARGE, ">f4"), KM.scale, np.zeros(LARGE, "f4")
    peers = {"NumPy": lambda: np.multiply(x, s, out=out), LIMIT: fastest_copy(out, x)}
    yield race("3e7 '>f4' to float32, out=", 3, KM, x, peers, out=out)
    peers = {"NumPy": lambda: np.multiply(x, s, dtype=np.float64)}
    yield race("3e7 '>f4' to new float64", 3.5, KM, x, peers)


def with_functions() -> Iterator[Comparison]:
    x = values(LARGE)
    for have, want, must, expression in [
        ("log(MHz)", "ln(Hz)", 1.8, "x * s + o"),
        ("exp(ms)", "exp(s)", 1.5, "x**p"),
        ("Hz", "log(Hz)", 1.5, "log10(x)"),
        ("log(kHz)", "Hz", 1.5, "10**x * s"),
        ("Hz", "s", 1.5, "1 / x"),
        ("m", "m**2", 1.5, "x**2"),
        ("km", "sqrt(m)", 1.5, "sqrt(x * s)"),
    ]:
        converter = UnitConverter(have, want, nonlinear=True)
        names = {
            "x": x,
            "s": converter.scale,
            "o": converter.offset,
            "p": converter.power,
        }
        peers: dict[str, Job] = {
            "NumPy": partial(
                eval, expression, {"log10": np.log10, "sqrt": np.sqrt}, names
            ),
            "numexpr": partial(numexpr.evaluate, expression, names),
        }
        yield race(f"3e7, {have} to {want}", must, converter, x, peers)


def run() -> Iterator[Comparison]:
    numexpr.set_num_threads(get_num_threads())
    numba.set_num_threads(min(get_num_threads(), numba.get_num_threads()))
    yield to_new_output("3e7 float64, new output", 3, LARGE)
    yield to_new_output("10 float64", 2, 10)
    yield to_given_output("1e6 float64, out=", 1.5, 10**6, ("NumPy",))
    yield to_given_output(
        "3e7 float64, out=", 1.2, LARGE, ("NumPy", "numexpr", "Numba")
    )
    yield from from_fits_floats()
    yield from with_functions()
