"""Converts a large big-endian float32 cube, as a FITS reader would return it."""

import time

import numpy as np

import pywcsunits


def fastest(job, repeats=5):
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        job()
        seconds.append(time.perf_counter() - start)
    return min(seconds)


cube = np.random.default_rng(0).standard_normal((64, 1024, 1024), np.float32)
cube = cube.astype(">f4")
converter = pywcsunits.UnitConverter("JY/BEAM", "mJy/beam")

ours = fastest(lambda: converter.convert(cube))
theirs = fastest(lambda: np.multiply(cube, 1000.0, dtype=np.float64))
result, expected = converter.convert(cube), np.multiply(cube, 1000.0, dtype=np.float64)
if not np.array_equal(result, expected):
    raise SystemExit("the result differs from NumPy's")

pywcsunits.show_config()
gigabytes = (cube.nbytes + result.nbytes) / 1e9
print(f"\n{converter}")
print(f"{cube.shape} {cube.dtype.str} to a new float64 array, bit-equal to NumPy")
print(f"pywcsunits: {gigabytes / ours:5.1f} GB/s read and written")
print(f"NumPy:      {gigabytes / theirs:5.1f} GB/s")
