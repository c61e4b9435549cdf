"""What happens to a stock in one year. Each output is worked out only if it is asked for."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from leslie.arrays import FloatArray, Floats, ratio, same_at_all_ages, sum_over_ages
from leslie.biology.life_history import BASES, Basis
from leslie.fishery.fishing import time_alive
from leslie.fishery.size_limits import share_above
from leslie.projection.conditions import Conditions


def _same_at_all_ages(*arrays: Floats) -> bool:
    return all(map(same_at_all_ages, arrays))


def _total(numbers: FloatArray) -> FloatArray:
    return np.asarray(numbers.sum(axis=0, keepdims=True))


@dataclass
class Year:
    """`numbers_at_age` is the census; `present` adds the older fish stocked just after it."""

    now: Conditions
    numbers_at_age: FloatArray
    hatchery: FloatArray
    present: FloatArray

    def output(self, name: str) -> Floats:
        if name in BASES:
            return self.reproduction if name == self.now.curve.basis else self._spawned(name)
        value: Floats = getattr(self, "harvest_weight" if name == "yield" else name)
        return value

    # The census

    @cached_property
    def abundance(self) -> FloatArray:
        return _total(self.numbers_at_age)

    @property
    def recruits(self) -> FloatArray:
        return self.numbers_at_age[:1]

    @property
    def biomass(self) -> FloatArray:
        return sum_over_ages(self.numbers_at_age, self.now.life.weight)

    @property
    def wild_abundance(self) -> FloatArray:
        return np.asarray(np.maximum(self.abundance - _total(self.hatchery), 0))

    @property
    def wild_share(self) -> FloatArray:
        return ratio(self.wild_abundance, self.abundance)

    @property
    def trophy_fish(self) -> FloatArray:
        life = self.now.life
        large = share_above(self.now.trophy_length, life.length, life.length * life.length_cv)
        return sum_over_ages(self.numbers_at_age, large)

    @property
    def stocked(self) -> Floats:
        return self.now.stocked

    # Fishing

    @cached_property
    def _all_present(self) -> FloatArray:
        if self.present is self.numbers_at_age:
            return self.abundance
        return _total(self.present)

    @cached_property
    def kept(self) -> Floats:
        fishing, natural = self.now.fishing, self.now.life.natural_mortality
        alike = _same_at_all_ages(natural, *fishing.mortality_terms)
        return fishing.kept(self._all_present if alike else self.present, natural)

    @cached_property
    def total_mortality(self) -> Floats:
        return self.now.fishing.total_mortality(self.now.life.natural_mortality, self.kept)

    @cached_property
    def _time_alive(self) -> FloatArray:
        return time_alive(self.total_mortality)

    def _taken(self, rate: Floats) -> FloatArray:
        share = rate * self._time_alive
        if _same_at_all_ages(share):
            return self._all_present * share
        return sum_over_ages(self.present, share)

    @cached_property
    def _caught(self) -> FloatArray:
        return self._taken(self.now.fishing.rate)

    @cached_property
    def harvest(self) -> FloatArray:
        return self._taken(self.now.fishing.legal_rate) * self.kept

    @property
    def harvest_weight(self) -> FloatArray:
        return self._taken(self.now.fishing.legal_rate * self.now.fishing.catch_weight) * self.kept

    @property
    def catch_per_trip(self) -> FloatArray:
        return self._caught * ratio(1.0, self.now.fishing.trips)

    @cached_property
    def _not_allowed(self) -> FloatArray:
        return np.maximum(self._caught - self.harvest, 0)

    @property
    def illegal_harvest(self) -> FloatArray:
        return self._not_allowed * self.now.fishing.non_compliance

    @cached_property
    def released(self) -> FloatArray:
        return self._not_allowed * (1 - self.now.fishing.non_compliance)

    @property
    def release_deaths(self) -> FloatArray:
        fishing = self.now.fishing
        deaths = self.released * fishing.release_mortality
        if np.any(fishing.handling_mortality):
            deaths = deaths + self._taken(fishing.handling_mortality)
        return deaths

    # Spawning

    @cached_property
    def _at_spawning(self) -> FloatArray:
        return self.now.life.at_spawning(self.present, self.total_mortality)

    def _spawned(self, basis: Basis) -> FloatArray:
        return self.now.life.output(basis, self._at_spawning)

    @cached_property
    def reproduction(self) -> FloatArray:
        """The reproductive output on which recruitment depends."""
        return self._spawned(self.now.curve.basis)

    @cached_property
    def spawners(self) -> FloatArray:
        return sum_over_ages(self._at_spawning, self.now.life.maturity)

    @property
    def mean_spawner_age(self) -> FloatArray:
        life = self.now.life
        return ratio(sum_over_ages(self._at_spawning, life.maturity * life.ages), self.spawners)
