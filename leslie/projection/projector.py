"""The stochastic Leslie projector, on a block of populations at once."""

from collections import defaultdict, deque
from collections.abc import Callable, Mapping

import numpy as np

from leslie.arrays import FloatArray, Floats
from leslie.luck import Luck
from leslie.projection.chance import Chance
from leslie.projection.conditions import Conditions, Start
from leslie.projection.year import Year

MOST_FISH = 1e100


class Overflow(ArithmeticError):
    """A population grew past anything that can be computed with."""

    def __init__(self, year: int, scenario: int) -> None:
        super().__init__(year, scenario)
        self.year, self.scenario = year, scenario


def project(
    start: Start,
    conditions: Callable[[int, FloatArray], Conditions],
    out: Mapping[str, FloatArray],
    *,
    shape: tuple[int, int, int],
    lag: int,
    luck: Luck | None = None,
) -> None:
    """Fill each array of `out` with the output of that name, for years 0 and up.

    `shape` is (year, scenario, replicate), as are the arrays; `numbers_at_age` has age after
    year. `conditions(year, numbers)` is called once a year, in order, and may respond to the
    numbers. With `luck`, fish are whole and live or die by chance.
    """
    years, *populations = shape
    apart = luck is not None or not out.keys().isdisjoint({"wild_share", "wild_abundance"})
    stock = _Stock(start, (len(start.numbers), *populations), apart, luck)
    reproduction = deque([start.earlier_output] * lag, maxlen=lag)
    on_their_way: defaultdict[int, Floats] = defaultdict(float)  # stocked fry, by year of arrival

    for year in range(years):
        now = conditions(year, stock.numbers)
        first_age = int(now.life.ages.flat[0])
        older = {}
        for age, survivors in now.stocked_survivors.items():
            if age < first_age:
                on_their_way[year + first_age - age] += survivors * now.habitat
            else:
                older[age - first_age] = survivors
        present, present_hatchery = stock.with_released(older, year)

        events = Year(now, stock.numbers, stock.hatchery, present)
        if not events.abundance.max() < MOST_FISH:
            raise Overflow(year, int(np.argmax(events.abundance.max(axis=(0, 2)))))
        for name, array in out.items():
            array[year] = events.output(name)
        if year == years - 1:
            break

        reproduction.append(events.reproduction)
        stock.advance(
            present,
            present_hatchery,
            survival=np.exp(-events.total_mortality),
            wild_recruits=now.curve(reproduction[0]) * (now.habitat * now.year_strength),
            hatchery_recruits=on_their_way.pop(year + 1, 0.0),
            plus_group=now.life.plus_group,
            year=year,
        )


class _Stock:
    """Numbers at age, and how many of them came from a hatchery if those are counted `apart`."""

    def __init__(self, start: Start, shape: tuple[int, ...], apart: bool, luck: Luck | None):
        self.apart = apart
        self.chance = (Chance(luck, "wild"), Chance(luck, "hatchery")) if luck else None
        self.numbers = np.broadcast_to(start.numbers, shape).copy()
        self.hatchery = np.broadcast_to(start.hatchery, shape).copy() if apart else np.zeros(0)
        if self.chance:
            wild = self.chance[0].rounded(self.numbers - self.hatchery)
            self.hatchery = self.chance[1].rounded(self.hatchery)
            self.numbers = wild + self.hatchery

    def with_released(
        self, older: Mapping[int, Floats], year: int
    ) -> tuple[FloatArray, FloatArray]:
        """The numbers, and the hatchery numbers, once fish of these age classes are stocked."""
        if not older:
            return self.numbers, self.hatchery
        added = np.zeros_like(self.numbers)
        for index, survivors in older.items():
            whole = self.chance[1].arrivals(survivors, year, index + 1) if self.chance else None
            added[index : index + 1] = survivors if whole is None else whole
        return self.numbers + added, self.hatchery + added if self.apart else self.hatchery

    def advance(
        self,
        present: FloatArray,
        hatchery: FloatArray,
        *,
        survival: Floats,
        wild_recruits: Floats,
        hatchery_recruits: Floats,
        plus_group: bool,
        year: int,
    ) -> None:
        if self.chance:
            wild = self.chance[0].survivors(present - hatchery, survival, year)
            hatchery = self.chance[1].survivors(hatchery, survival, year)
            present, survival = wild + hatchery, 1.0
            wild_recruits = self.chance[0].arrivals(wild_recruits, year, 0)
            hatchery_recruits = self.chance[1].arrivals(hatchery_recruits, year, 0)
        self.numbers = _a_year_older(
            present, survival, wild_recruits + hatchery_recruits, plus_group
        )
        if self.apart:
            self.hatchery = _a_year_older(hatchery, survival, hatchery_recruits, plus_group)


def _a_year_older(
    numbers: FloatArray, survival: Floats, recruits: Floats, plus_group: bool
) -> FloatArray:
    following = np.empty((len(numbers) + 1, *numbers.shape[1:]))
    following[:1] = recruits
    np.multiply(numbers, survival, out=following[1:])
    if plus_group:
        following[-2] += following[-1]
    return following[:-1]
