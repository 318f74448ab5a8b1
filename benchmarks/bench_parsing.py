"""Building converters, and importing the package."""

import itertools
import random
import re
import statistics
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import astropy.units as u
import numpy as np
from native import ROOT, compile_c
from release import COMMIT, install_release, served
from results import OURS, Bound, Comparison, compare

from pywcsunits import UnitConverter, parse

PREFIXES = ["", *"pnumckMG"]
FORMS = ["{}m/{}s", "{}Jy/beam {}Hz", "{}W/m2/{}Hz", "{}g {}m-3", "{}K {}m/s"]
HEADER_PAIR = "1E-17 ergs/s/cm^2/Ang", "W/m2/nm"
HEADER_PAIRS = [
    ("JY/BEAM", "{}Jy/beam"),
    ("10**-17 erg/s/cm**2/Angstrom", "W/m2/{}m"),
    ("DEGREES", "{}rad"),
    ("mas/yr", "deg/{}s"),
]
BUILDS_PER_JOB = 50
# New factors keep both strings out of every cache.
FIRST_BUILDS = f"""
import itertools, pywcsunits
factors = itertools.count(11)
def job():
    for factor in itertools.islice(factors, {BUILDS_PER_JOB}):
        have, want = f"{{factor}}E-1 ergs/s/cm^2/Ang", f"{{factor}}E-1 W/m2/nm"
        converter = pywcsunits.UnitConverter(have, want, dialect="lenient")
    return f"{{converter.scale}} {{pywcsunits.__file__}}"
"""


def distinct_pairs(forms: list[str], count: int) -> list[tuple[str, str]]:
    choices = list(itertools.product(forms, *[PREFIXES] * 4))
    return [
        (form.format(*prefixes[:2]), form.format(*prefixes[2:]))
        for form, *prefixes in random.Random(0).sample(choices, count)
    ]


def in_c() -> Iterator[Comparison]:
    library = str(ROOT / "build/libpywcsunits/libpywcsunits.a")
    program = compile_c("parse.c", "parse", library, "-lwcs", "-lm")
    if program is None:
        print("skipped: the comparison with WCSLIB needs wcslib-dev and `make lib`")
        return
    from_headers = [
        (have, want.format(p)) for have, want in HEADER_PAIRS for p in PREFIXES
    ]
    for case, pairs in [
        ("build a converter, in C", distinct_pairs(FORMS, 10_000)),
        ("build a converter from header strings, in C", from_headers * 200),
    ]:
        text = "".join(f"{have}\t{want}\n" for have, want in pairs)
        output = subprocess.check_output([program], input=text, text=True)
        ours, theirs = np.loadtxt(output.splitlines(), unpack=True).tolist()
        yield Comparison(case, ("WCSLIB",), 3, {OURS: ours, "WCSLIB": theirs})


def in_python() -> Comparison:
    # Neither side caches converters, and no pair occurs twice in a round.
    pairs = distinct_pairs(FORMS[:1], 1000)

    def with_astropy() -> list[float]:
        return [u.Unit(a, format="fits").to(u.Unit(b, format="fits")) for a, b in pairs]

    expected = with_astropy()
    result = compare(
        "build a converter, in Python",
        {
            OURS: lambda: [UnitConverter(a, b).scale for a, b in pairs],
            "astropy": with_astropy,
        },
        ("astropy",),
        120,
        lambda _, scales: np.testing.assert_allclose(scales, expected, rtol=1e-14),
    )
    for samples in result.seconds.values():
        samples[:] = [seconds / len(pairs) for seconds in samples]
    return result


def remembered() -> Iterator[Comparison]:
    """A target of 0.1 is one of ten times a strict build's time."""
    strict = {"a strict build": lambda: UnitConverter("km/s", "m/s")}
    for case, must, job, scale in [
        (
            "a lenient build, again",
            0.1,
            lambda: UnitConverter(*HEADER_PAIR, dialect="lenient"),
            1e-19,
        ),
        ('parse("km/s")', 1 / 3, lambda: parse("km/s"), 1000),
    ]:

        def check(name: str, result: Any, scale: float = scale) -> None:
            assert result.scale == (scale if name == OURS else 1000)

        yield compare(case, {OURS: job, **strict}, tuple(strict), must, check)


def first_lenient_build() -> Iterator[Comparison]:
    release = install_release()
    if release is None:
        print("skipped: the comparison with the first release needs git's history")
        return
    rival = f"commit {COMMIT}"
    folders = {OURS: ROOT, rival: release}

    def check(name: str, answer: str) -> None:
        scale, module = answer.strip().split(maxsplit=1)
        assert Path(module).parents[1] == folders[name].resolve()
        np.testing.assert_allclose(float(scale), 1e-2, rtol=1e-14)

    with ExitStack() as stack:
        jobs = {
            name: stack.enter_context(served(FIRST_BUILDS, folder))
            for name, folder in folders.items()
        }
        result = compare(
            "a lenient build, the first time", jobs, (rival,), 2, check, 21
        )
    for samples in result.seconds.values():
        samples[:] = [seconds / BUILDS_PER_JOB for seconds in samples]
    yield result


def import_time() -> Bound:
    command = [sys.executable, "-X", "importtime", "-c", "import numpy, pywcsunits"]
    shares = []
    for _ in range(15):
        report = subprocess.run(command, capture_output=True, text=True).stderr
        micros = {
            name: int(t) for t, name in re.findall(r"(\d+) \| (\w+)$", report, re.M)
        }
        shares.append(100 * micros["pywcsunits"] / micros["numpy"])
    return Bound(
        "import, as a share of importing NumPy", statistics.median(shares), 10, "%"
    )


def run() -> Iterator[Comparison | Bound]:
    yield from in_c()
    yield in_python()
    yield from remembered()
    yield from first_lenient_build()
    yield import_time()
