import sys

from Cython.Build import cythonize
from setuptools import Extension, setup

import pywcsunits

# For the example's own prange; pywcsunits needs no OpenMP.
openmp = ["-fopenmp"] if sys.platform == "linux" else []

extension = Extension(
    "spectra",
    ["spectra.pyx"],
    include_dirs=[pywcsunits.get_include()],
    extra_compile_args=openmp,
    extra_link_args=openmp,
)
setup(ext_modules=cythonize([extension]))
