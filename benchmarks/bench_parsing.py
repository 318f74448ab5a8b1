"""Building converters, and importing the package."""

import itertools
import random
import re
import statistics
import subprocess
import sys
from collections.abc import Iterator

import astropy.units as u
import numpy as np
from native import ROOT, compile_c
from results import OURS, Bound, Comparison, compare

from pywcsunits import UnitConverter

PREFIXES = ["", *"pnumckMG"]
FORMS = ["{}m/{}s", "{}Jy/beam {}Hz", "{}W/m2/{}Hz", "{}g {}m-3", "{}K {}m/s"]
HEADER_PAIRS = [
    ("JY/BEAM", "{}Jy/beam"),
    ("10**-17 erg/s/cm**2/Angstrom", "W/m2/{}m"),
    ("DEGREES", "{}rad"),
    ("mas/yr", "deg/{}s"),
]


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
    yield import_time()
