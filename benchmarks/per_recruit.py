"""A 100 × 100 per-recruit grid against a plain Python loop, and the root finders.

python benchmarks/per_recruit.py
"""

import math
import sys
import timeit

import numpy as np

import leslie
from leslie import equivalent, per_recruit_grid, reference_points

F, LIMIT = "fishery.fishing_mortality", "fishery.min_length"
INCHES, RATES = np.linspace(12, 36, 100).tolist(), np.linspace(0, 1, 100).tolist()
GRID = {LIMIT: [f"{inches} in" for inches in INCHES], F: RATES}
TARGET = 0.1  # seconds for a grid


def seconds(work, repeat=7):
    return min(timeit.repeat(work, number=1, repeat=repeat))


def eggs_by_loop(limit, f):
    """Equations 1 to 7 of Prager et al. (1987), as they are printed."""
    alive, eggs = 1.0, 0.0
    for age in range(3, 26):
        start, end = (1492 * (1 - math.exp(-0.102 * (t - 0.232))) for t in (age, age + 1))
        size = 0.00856 * start - 6.008
        eggs += alive * max(0.0, 1000 * (941.2 + 569.3 * size + 68.5 * size**2))
        alive *= math.exp(-0.15 - f * min(1.0, max(0.0, (end - limit) / (end - start))))
    return eggs


def loop():
    return [[eggs_by_loop(25.4 * inches, f) for f in RATES] for inches in INCHES]


def main():
    bass = leslie.load("rhode-island-striped-bass")
    long_lived = bass.with_values({"population.last_age": 100, "population.plus_group": True})
    np.testing.assert_allclose(per_recruit_grid(bass, GRID)["eggs_per_recruit"], loop(), rtol=1e-7)

    grid, plain = seconds(lambda: per_recruit_grid(bass, GRID)), seconds(loop, 3)
    timings = {
        "100 x 100 grid, 23 ages, five outputs": grid,
        "the same by a plain loop, eggs alone": plain,
        "100 x 100 grid, 98 ages": seconds(lambda: per_recruit_grid(long_lived, GRID)),
        "five reference points": seconds(lambda: reference_points(bass)),
        "100 equivalent pairs": seconds(lambda: equivalent(bass, F, over={LIMIT: GRID[LIMIT]})),
    }
    for name, taken in timings.items():
        print(f"{name:40} {1000 * taken:7.1f} ms")
    print(f"The grid is {plain / grid:.1f} times as fast as the loop.")
    print(f"It takes {grid / TARGET:.0%} of its target of {TARGET} s.")
    return 0 if grid < TARGET else 1


if __name__ == "__main__":
    sys.exit(main())
