"""What the model needs to know. Lengths are in mm, weights in kg, and rates per year.

A parameter is one number, or an array with a number for each replicate.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from leslie.arrays import FloatArray, Floats
from leslie.biology.growth import growing_time

Indices: TypeAlias = NDArray[np.intp]
Curve: TypeAlias = Callable[[FloatArray, Indices], FloatArray]  # of fish's lengths and replicates


def pick(parameter: Floats, replicate: Indices) -> Floats:
    """A parameter for fish of these replicates."""
    return (
        parameter[replicate] if isinstance(parameter, np.ndarray) and parameter.ndim else parameter
    )


@dataclass(frozen=True)
class Growth:
    """Ages are in years, on the growth curve's own scale."""

    l_inf: Floats
    t0: Floats
    length_cv: Floats
    l_inf_cv: Floats
    correlation: Floats
    seasonality: Floats
    first_age: float  # on the first 1 January
    slowest_age: float

    def time(self, months: int) -> FloatArray:
        """Years of growth, so many months after the start."""
        age = self.first_age + months / 12
        return np.maximum(growing_time(age, self.t0, self.seasonality, self.slowest_age), 0)


@dataclass(frozen=True)
class MaturityBand:
    """Between two lengths, an immature fish has the same `chance` in each spawning month."""

    first_length: Floats
    full_length: Floats
    chance: Floats


@dataclass(frozen=True)
class MaturityOgive:
    length_50: Floats
    length_95: Floats


@dataclass(frozen=True)
class SmallFish:
    """A fish too small for the fecundity curve lays a share of her batch at a later `age`."""

    from_length: Floats
    age: int


@dataclass(frozen=True)
class Conditions:
    """Those of one month."""

    natural_mortality: Floats
    fishing_mortality: Floats
    min_length: Floats
    max_length: Floats
    release_mortality: Floats
    batches: Floats


@dataclass(frozen=True)
class YearClass:
    """The fish, and all that they will meet."""

    fish: int
    shares: Sequence[Floats]  # of each subcohort, on any scale
    lengths: Sequence[Floats]  # of each subcohort, at age 1
    growth: Growth
    weight: Curve
    female_fraction: Floats
    maturity: MaturityBand | MaturityOgive
    batch_fecundity: Curve
    batches_cv: Floats
    small_fish: SmallFish | None
    catchable_length: Floats
    calendar: Callable[[int], Sequence[Conditions]]  # the 12 months of a year, counted from 1
