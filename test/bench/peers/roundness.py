"""Filtered minimum-zone roundness with SciPy: an FFT and one HiGHS linear program. Prints the value and milliseconds."""

import sys
import time

import numpy as np
from scipy import fft, optimize

CUTOFF_UPR = 50
RUNS = 15


def roundness_mm(angle_deg: np.ndarray, radius_mm: np.ndarray) -> float:
    # In micrometres about the mean, so that the solver's tolerances are far below the answer.
    spectrum = fft.rfft((radius_mm - radius_mm.mean()) * 1e3)
    smooth = fft.irfft(spectrum * 2.0 ** -((np.arange(spectrum.size) / CUTOFF_UPR) ** 2), radius_mm.size)
    angle = np.radians(angle_deg)
    circle = np.column_stack([np.ones_like(angle), np.cos(angle), np.sin(angle)])
    level = -np.ones((angle.size, 1))
    rows = np.block([[-circle, level], [circle, level]])
    result = optimize.linprog([0, 0, 0, 1], rows, np.concatenate([-smooth, smooth]), bounds=(None, None))
    return 2e-3 * result.fun


columns = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1).T
times_ms = []
for _ in range(RUNS):
    start = time.perf_counter()
    value = roundness_mm(*columns)
    times_ms.append(1e3 * (time.perf_counter() - start))
print(value, np.median(times_ms))
