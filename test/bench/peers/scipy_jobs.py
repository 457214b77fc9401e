"""The benchmark's jobs in NumPy and SciPy. Prints the values in millimetres, and then the milliseconds that they took.

With one file it is the filtered minimum-zone roundness. With three it is the five checks of examples/shaft.yaml.
"""

import sys
import time

import numpy as np
from scipy import fft, optimize

CUTOFF_UPR = 50
CHATTER_UPR = slice(15, 51)
SEAT_SHARE = 70 / 120
RUNS = 15


def filtered_um(radius_mm: np.ndarray) -> np.ndarray:
    # In micrometres about the mean, so that the solver's tolerances are far below the answer.
    spectrum = fft.rfft((radius_mm - radius_mm.mean()) * 1e3)
    return fft.irfft(spectrum * 2.0 ** -((np.arange(spectrum.size) / CUTOFF_UPR) ** 2), radius_mm.size)


def circle_terms(angle_deg: np.ndarray) -> np.ndarray:
    angle = np.radians(angle_deg)
    return np.column_stack([np.ones_like(angle), np.cos(angle), np.sin(angle)])


def roundness_mm(circle: np.ndarray, radius_mm: np.ndarray) -> float:
    """An FFT and one HiGHS linear program."""
    smooth = filtered_um(radius_mm)
    level = -np.ones((radius_mm.size, 1))
    rows = np.block([[-circle, level], [circle, level]])
    result = optimize.linprog([0, 0, 0, 1], rows, np.concatenate([-smooth, smooth]), bounds=(None, None))
    return 2e-3 * result.fun


def shaft_mm(circle: np.ndarray, a_mm: np.ndarray, b_mm: np.ndarray, seat_mm: np.ndarray) -> list[float]:
    a, b, seat = np.linalg.lstsq(circle, np.column_stack([a_mm, b_mm, seat_mm]), rcond=None)[0].T
    axis_um = 1e3 * (a + SEAT_SHARE * (b - a))[1:] * 2.0 ** -(CUTOFF_UPR**-2)
    runout_mm = 1e-3 * np.ptp(filtered_um(seat_mm) - circle[:, 1:] @ axis_um)
    chatter_mm = 2 * np.abs(fft.rfft(a_mm)[CHATTER_UPR]).max() / a_mm.size
    return [roundness_mm(circle, a_mm), roundness_mm(circle, b_mm), runout_mm, 2 * seat[0], chatter_mm]


def values_mm(traces: list[np.ndarray]) -> list[float]:
    circle, radii = circle_terms(traces[0][0]), [trace[1] for trace in traces]
    return [roundness_mm(circle, *radii)] if len(radii) == 1 else shaft_mm(circle, *radii)


files = [np.loadtxt(path, delimiter=",", skiprows=1).T for path in sys.argv[1:]]
times_ms = []
for _ in range(RUNS):
    start = time.perf_counter()
    values = values_mm(files)
    times_ms.append(1e3 * (time.perf_counter() - start))
print(*values, np.median(times_ms))
