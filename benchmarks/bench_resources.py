"""Memory, growth with size, many callers, and the idle pool."""

import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from results import OURS, Bound, Comparison
from timing import interleave, ratio

from pywcsunits import UnitConverter

KM = UnitConverter("km", "m")

# Resetting the peak needs Linux.
PEAK_GROWTH = """
import re
def megabytes(field):
    status = open("/proc/self/status").read()
    return int(re.search(field + r":\\s*(\\d+)", status)[1]) * 1024 / 1e6
{setup}
with open("/proc/self/clear_refs", "w") as file:
    file.write("5")
before = megabytes("VmRSS")
result = {call}
print(megabytes("VmHWM") - before)
"""


def peak_growth(setup: str, call: str) -> float:
    """Return by how many MB a call raises the peak memory of a new process."""
    code = PEAK_GROWTH.format(setup=setup, call=call)
    return float(subprocess.check_output([sys.executable, "-c", code]))


def memory() -> Iterator[Bound]:
    setup = """
import numpy as np, pywcsunits
x, out = np.ones((10**4, 10**4), ">f4").T, np.ones((10**4, 10**4))
converter = pywcsunits.UnitConverter("exp(ms)", "exp(s)")
"""
    extra = peak_growth(setup, "converter.convert(x, out=out)")
    yield Bound("extra memory for 1e8 values, out=", extra, 2, " MB")
    extra = peak_growth(setup, "converter.convert(x)") - 800
    yield Bound("extra memory for 1e8 values, beyond the output", extra, 2, " MB")


def growth() -> Bound:
    x, out = np.ones(300_000_000), np.ones(300_000_000)
    tenths = list(zip(np.split(x, 10), np.split(out, 10), strict=True))
    jobs = {
        "whole": lambda: KM.convert(x, out=out),
        "tenths": lambda: [KM.convert(a, out=b) for a, b in tenths],
    }
    seconds = interleave(jobs, 7)
    share = ratio(seconds["whole"], seconds["tenths"]).median
    return Bound("time for 3e8 values over ten times 3e7", share, 1.1)


def many_callers(size: int) -> Comparison:
    arrays = [(np.ones(size), np.ones(size)) for _ in range(4)]
    with ThreadPoolExecutor(4) as executor:

        def convert_all(threads: int | None) -> None:
            def convert(pair: tuple[np.ndarray, np.ndarray]) -> None:
                for _ in range(60_000_000 // size):
                    KM.convert(pair[0], out=pair[1], threads=threads)

            list(executor.map(convert, arrays))

        jobs = {OURS: lambda: convert_all(None), "threads=1": lambda: convert_all(1)}
        # Equal speed is the best that can be, so the target leaves room for noise.
        return Comparison(
            f"four callers, {size:.0e} each", ("threads=1",), 0.97, interleave(jobs, 15)
        )


def idle() -> Bound:
    KM.convert(np.ones(10**7))
    start = time.process_time()
    time.sleep(1)
    return Bound(
        "CPU time in an idle second", 1e3 * (time.process_time() - start), 1, " ms"
    )


def run() -> Iterator[Comparison | Bound]:
    if sys.platform == "linux":
        yield from memory()
    yield growth()
    yield many_callers(300_000)
    yield many_callers(30_000_000)
    yield idle()
