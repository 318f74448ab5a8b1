"""The C library and the Cython API, used as someone else's project would."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import DATA, ROOT, needs_checkout

import pywcsunits
from pywcsunits import capi

HEADER = Path(pywcsunits.get_include()) / "pywcsunits.h"
FUNCTIONS = set(re.findall(r"PWU_API [\w *]+?(pwu_\w+)\(", HEADER.read_text()))


def run(*command, **options):
    done = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def needs(*programs):
    missing = [name for name in programs if not shutil.which(name)]
    return pytest.mark.skipif(bool(missing), reason=f"needs {missing}")


def test_the_cython_signatures_are_those_released():
    exported = {
        name: re.findall('"(.*)"', repr(capsule))[0]
        for name, capsule in capi.__pyx_capi__.items()
    }
    released = json.loads((DATA / "capi-signatures.json").read_text())
    assert released.items() <= exported.items()
    assert set(exported) == FUNCTIONS | {
        "pwu_converter_from_python",
        "pwu_program_from_python",
    }


@needs("cc", "c++")
def test_the_header_keeps_its_abi_and_compiles_as_c_and_cpp():
    flags = [
        "-Wall",
        "-Wextra",
        "-Wpedantic",
        "-Werror",
        "-fsyntax-only",
        f"-I{HEADER.parent}",
    ]
    run("cc", "-std=c11", *flags, ROOT / "tests/c/abi.c")
    run("c++", "-std=c++11", *flags, "-x", "c++", HEADER)


@needs_checkout
@needs("make", "cc", "c++", "pkg-config", "nm")
@pytest.mark.skipif(sys.platform != "linux", reason="inspects ELF libraries")
def test_the_installed_c_library(tmp_path):
    run("make", "-C", ROOT, "install", f"PREFIX={tmp_path}", "PYTHON=false")
    lib, example = tmp_path / "lib", ROOT / "examples/c/velocities.c"
    environment = {
        **os.environ,
        "PKG_CONFIG_PATH": f"{lib}/pkgconfig",
        "LD_LIBRARY_PATH": str(lib),
    }

    def config(*options):
        return run("pkg-config", *options, "pywcsunits", env=environment).split()

    def symbols(*arguments):
        return set(
            re.findall(r"^\w+ \w (\S+)$", run("nm", "--defined-only", *arguments), re.M)
        )

    assert config("--modversion") == [pywcsunits.__version__]
    assert symbols("-D", lib / "libpywcsunits.so") == FUNCTIONS
    assert all(
        name.startswith("pwu_") for name in symbols("-g", lib / "libpywcsunits.a")
    )
    for compiler, options in [
        (["cc"], []),
        (["c++"], []),
        (["cc", "-static"], ["--static"]),
    ]:
        run(
            *compiler,
            example,
            "-o",
            tmp_path / "example",
            *config("--cflags", "--libs", *options),
        )
        assert run(tmp_path / "example", env=environment) == "1500 -20000 300000\n"


USE_EXAMPLE = """
import numpy as np, pytest, pywcsunits, spectra, every_function
assert "site" in pywcsunits.get_include()
rows = np.arange(8e5).reshape(4, -1)
spectra.convert_rows(rows, b"JY", b"mJy")
assert np.array_equal(rows.ravel(), np.arange(8e5) * 1000)
celsius = pywcsunits.UnitConverter("degC", "K", dialect="lenient")
assert spectra.total(np.zeros(2), celsius) == 546.3
with pytest.raises(ValueError, match="Non-conformant unit"):
    spectra.convert_rows(rows, b"Jy", b"K")
with pytest.raises(TypeError, match="UnitConverter"):
    spectra.total(np.zeros(2), None)
table = np.full((3, 2), 299.792458, "f4")
to_ghz = pywcsunits.PhysicalConverter("mm", "GHz")
spectra.convert_columns(table, to_ghz)
assert np.allclose(table, 1)
with pytest.raises(ValueError, match="arrays"):
    spectra.convert_columns(table, type(to_ghz)("K", "Jy/sr", at=([1, 2], "Hz")))
assert every_function.run() == (b"km/s", 1000, -1, [2000, 0, 4000], [1e6, 2000], 3)
assert pywcsunits.get_num_threads() == 3  # one pool, whoever calls
"""

EVERY_FUNCTION = """
from pywcsunits.capi cimport *
def run():
    cdef char[PWU_TRANSLATION_SIZE] text
    cdef pwu_unit unit
    cdef pwu_converter c
    cdef double[3] wide = [2, 0, 4]
    cdef float[2] narrow = [1, 2]
    with nogil:
        pwu_translate(text, sizeof(text), "KM/S", PWU_TRANSLATE_S, NULL)
        pwu_parse(&unit, text, PWU_DIALECT_FITS, NULL)
        pwu_converter_init(&c, text, "m/s", 0, NULL)
        pwu_convert_strided_f64(&c, wide, 16, wide, 16, 2)
        pwu_convert_f32(&c, narrow, narrow, 2)
        pwu_convert_strided_f32(&c, narrow, 4, narrow, 4, 1)
        pwu_set_num_threads(3)
    seconds = unit.exponents[<int>PWU_TIME].numerator
    return <bytes>text, unit.scale, seconds, wide, narrow, pwu_get_num_threads()
"""


@needs_checkout
@needs("cc")
def test_a_cython_package_builds_against_the_installed_wheel(tmp_path):
    pytest.importorskip("build")
    pytest.importorskip("Cython")
    source, example, site = tmp_path / "source", tmp_path / "example", tmp_path / "site"
    shutil.copytree(
        ROOT,
        source,
        ignore=shutil.ignore_patterns(".*", "build", "dist", "*.so", "*.egg-info"),
    )
    shutil.copytree(ROOT / "examples/cython", example)
    # This tests the packaging: an sdist, then its wheel. Optimising is slow.
    quick = {**os.environ, "CFLAGS": "-O0"}
    run(sys.executable, "-m", "build", "--no-isolation", source, env=quick)

    inside = {"env": {**quick, "PYTHONPATH": str(site)}, "cwd": tmp_path}
    install = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-index",
        "--no-deps",
        "--no-build-isolation",
        "--target",
        site,
    ]
    run(*install, *source.glob("dist/*.whl"), **inside)
    (example / "every_function.pyx").write_text(EVERY_FUNCTION)
    setup = (example / "setup.py").read_text()
    extra = (
        "Extension('every_function', ['every_function.pyx'], extension.include_dirs)"
    )
    (example / "setup.py").write_text(
        setup.replace("[extension]", f"[extension, {extra}]")
    )
    run(*install, example, **inside)
    run(sys.executable, "-c", USE_EXAMPLE, **inside)
