import os
import re
from glob import glob
from pathlib import Path

import numpy
from Cython.Build import cythonize
from setuptools import Extension, setup

HEADER = Path("csrc/include/pywcsunits.h")

# Results are bit-identical everywhere only if a * b + c is never fused.
UNIX_FLAGS = ["-std=c11", "-O3", "-g0", "-ffp-contract=off", "-fvisibility=hidden"]
POSIX = os.name == "posix"

core = Extension(
    "pywcsunits._core",
    sources=["pywcsunits/_core.pyx", *sorted(glob("csrc/*.c"))],
    depends=sorted(glob("csrc/**/*.h", recursive=True)),
    include_dirs=["csrc", "csrc/include", numpy.get_include()],
    define_macros=[("NPY_NO_DEPRECATED_API", "NPY_1_7_API_VERSION")],
    extra_compile_args=[*UNIX_FLAGS, "-pthread"] if POSIX else ["/std:c11"],
    extra_link_args=["-pthread"] if POSIX else [],
    libraries=["m"] if POSIX else [],
)

setup(
    version=re.findall(r'#define PWU_VERSION "(.+)"', HEADER.read_text())[0],
    ext_modules=cythonize([core], build_dir="build/cython"),
)
