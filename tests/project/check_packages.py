"""Installs each kind of package into a clean environment, and tests it there.

Usage: check_packages.py OLDEST_PYTHON NEWEST_PYTHON. It needs gcc, clang and a
package index, and it packages the last commit.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

MAIN_JOB = """
import pathlib, sys, numpy, pywcsunits
package = pathlib.Path(pywcsunits.__file__).parent
assert package.is_relative_to(sys.prefix)
for name in ["capi.pxd", "_binding/core.pyi", "py.typed", "include/pywcsunits.h"]:
    assert (package / name).is_file(), name
cube = numpy.arange(3e6, dtype=">f4").reshape(3, 1000, 1000)
result = pywcsunits.convert(cube, "JY/BEAM", "mJy/beam")
assert numpy.array_equal(result, cube.astype(float) * 1000)
pywcsunits.show_config()
"""


def run(*command, **options):
    subprocess.run(list(map(str, command)), check=True, **options)


def environment(folder, python, *packages, compiler="gcc"):
    run(python, "-m", "venv", folder)
    python = folder / "bin" / "python"
    pip = [python, "-m", "pip", "-q", "--disable-pip-version-check", "--no-cache-dir"]
    run(*pip, "install", *packages, env={**os.environ, "CC": compiler})
    return python


def main(oldest, newest):
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        source, tests = scratch / "source", scratch / "away" / "tests"
        run("git", "clone", "-q", ROOT, source)
        builder = environment(scratch / "builder", oldest, "build")
        # `build` makes the wheel out of the sdist.
        run(builder, "-m", "build", source, stdout=subprocess.DEVNULL)
        (wheel,), (sdist,) = source.glob("dist/*.whl"), source.glob("dist/*.tar.gz")
        shutil.copytree(source / "tests", tests)
        shutil.copy(source / "pyproject.toml", tests.parent)

        for kind, python, packages, compiler in [
            ("wheel", oldest, [wheel, "numpy==1.26.*"], "gcc"),
            ("sdist", newest, [sdist], "clang"),
            ("git", newest, [f"git+{source.as_uri()}"], "gcc"),
        ]:
            print(f"\n== {kind}, {compiler}", flush=True)
            extras = ["pytest-xdist", "mpmath", "astropy", "fitsio"]
            python = environment(
                scratch / kind, python, *packages, *extras, compiler=compiler
            )
            run(python, "-c", MAIN_JOB, cwd=tests.parent)
            run(python, "-m", "pytest", "-q", "--no-header", "-nauto", cwd=tests.parent)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
