"""A stock's life history as arrays at age."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from leslie.arrays import FloatArray, Floats, ratio, sum_over_ages
from leslie.biology.larvae import viable_larvae

Basis: TypeAlias = Literal["eggs", "spawning_biomass", "viable_larvae"]
BASES: tuple[Basis, ...] = ("eggs", "spawning_biomass", "viable_larvae")


def survivorship(total_mortality: Floats, age_count: int, plus_group: bool) -> FloatArray:
    """Fish alive at the start of each age, per recruit. A plus group holds its whole tail."""
    total = total_mortality * np.ones((age_count, 1, 1))
    alive = np.ones(total.shape)
    alive[1:] = np.exp(-np.cumsum(total[:-1], axis=0))
    if plus_group:
        alive[-1] = ratio(alive[-1], -np.expm1(-total[-1]), otherwise=np.inf)
    return alive


@dataclass(frozen=True)
class LifeHistory:
    """Arrays that broadcast to (age, scenario, replicate). Lengths are in mm, weights in kg.

    What a study does not describe is 0.
    """

    ages: FloatArray
    natural_mortality: Floats
    maturity: Floats
    plus_group: bool = False
    female_fraction: Floats = 1.0
    spawning_time: Floats = 0.0
    fecundity: Floats = 0.0
    weight: Floats = 0.0
    length: Floats = 0.0
    next_length: Floats = 0.0  # a year later
    length_cv: Floats = 0.0
    larval_survival: Floats = 1.0
    larval_crowding: Floats = 0.0  # per egg: β times the days that its larva lives

    @cached_property
    def eggs_per_fish(self) -> Floats:
        return self.female_fraction * self.maturity * self.fecundity

    @cached_property
    def _spawns_at_start(self) -> bool:
        return not np.any(self.spawning_time)

    def per_fish(self, basis: Basis) -> Floats:
        """What one fish of each age adds to the reproductive output, before larvae crowd."""
        if basis == "spawning_biomass":
            return self.female_fraction * self.maturity * self.weight
        return self.eggs_per_fish * self.larval_survival if basis != "eggs" else self.eggs_per_fish

    def output(self, basis: Basis, at_spawning: FloatArray) -> FloatArray:
        """The reproductive output of the fish that are alive at spawning time."""
        output = sum_over_ages(at_spawning, self.per_fish(basis))
        if basis == "viable_larvae" and np.any(self.larval_crowding):
            crowding = sum_over_ages(at_spawning, self.eggs_per_fish * self.larval_crowding)
            return viable_larvae(output, crowding)
        return output

    def at_spawning(self, numbers: FloatArray, total_mortality: Floats) -> FloatArray:
        """Those of the fish alive at the start of a year that live until spawning time."""
        if self._spawns_at_start:
            return numbers
        return np.asarray(numbers * np.exp(-total_mortality * self.spawning_time))

    def survivorship(self, total_mortality: Floats) -> FloatArray:
        return survivorship(total_mortality, len(self.ages), self.plus_group)
