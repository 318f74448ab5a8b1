import os
import re
from glob import glob
from pathlib import Path

import numpy
from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_py import build_py

HEADER = Path("csrc/include/pywcsunits.h")

# Results are bit-identical everywhere only if a * b + c is never fused.
UNIX_FLAGS = ["-std=c11", "-O3", "-g0", "-ffp-contract=off", "-fvisibility=hidden"]
POSIX = os.name == "posix"

core = Extension(
    "pywcsunits._binding.core",
    sources=["pywcsunits/_binding/core.pyx", *sorted(glob("csrc/**/*.c", recursive=True))],
    depends=sorted(glob("csrc/**/*.h", recursive=True)),
    include_dirs=["csrc", "csrc/include", numpy.get_include()],
    define_macros=[("NPY_NO_DEPRECATED_API", "NPY_1_7_API_VERSION")],
    extra_compile_args=[*UNIX_FLAGS, "-pthread"] if POSIX else ["/std:c11"],
    extra_link_args=["-pthread"] if POSIX else [],
    libraries=["m"] if POSIX else [],
)

capi = Extension(
    "pywcsunits.capi",
    sources=["pywcsunits/capi.pyx"],
    depends=core.depends,
    include_dirs=["csrc", "csrc/include"],
)


class BuildWithHeader(build_py):
    """Puts the public header where get_include() looks for it."""

    def run(self):
        super().run()
        folder = os.path.join(self.build_lib, "pywcsunits", "include")
        self.mkpath(folder)
        self.copy_file(str(HEADER), folder)


setup(
    cmdclass={"build_py": BuildWithHeader},
    version=re.findall(r'#define PWU_VERSION "(.+)"', HEADER.read_text())[0],
    ext_modules=cythonize([core, capi], build_dir="build/cython"),
)
