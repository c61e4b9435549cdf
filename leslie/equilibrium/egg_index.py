"""Egg deposition from an index of juveniles. Boreman and Goodyear (1984), equations 4 to 6."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from leslie.arrays import FloatArray, Floats
from leslie.equilibrium.per_recruit import Lifetime, Stock
from leslie.equilibrium.roots import boundary


def at_effort(stock: Stock, factor: Floats) -> Stock:
    """With all fishing multiplied by `factor`, so that a cut of 100% ends handling deaths too."""
    scaled = ("rate", "handling_mortality", "trips")
    parts = (
        (share, replace(one, **{name: getattr(one, name) * factor for name in scaled}))
        for share, one in stock.parts
    )
    return replace(stock, parts=tuple(parts))


def log_trend(values: FloatArray) -> float:
    """The yearly slope of ln(values), through the years above 0. NaN if there are under three."""
    years = np.flatnonzero(values > 0)
    return float(np.polyfit(years, np.log(values[years]), 1)[0]) if len(years) > 2 else np.nan


@dataclass(frozen=True)
class EggIndex:
    """A series of year classes, whose eggs are counted over the first `ages` ages of a stock.

    A year class reaches the first age `lag` years after its own.
    """

    juveniles: FloatArray
    ages: int
    lag: int

    @property
    def lead(self) -> int:
        """The years of juveniles that must pass before every age that spawns has an index."""
        return self.lag + self.ages - 1

    def counted(self, stock: Stock) -> Lifetime:
        """The life of a recruit, without the eggs of the ages that are not counted."""
        life = stock.life
        fecundity = life.fecundity * (life.ages < life.ages[0] + self.ages)
        shorter = replace(life, fecundity=fecundity, plus_group=False)
        return Lifetime(replace(stock, life=shorter), stock.fished.kept)

    def history(self, past: Stock) -> tuple[FloatArray, FloatArray]:
        """The eggs, and their survival to be juveniles, of each year after the `lead`.

        The second axis of `past` is the year of the series. Equations 4 and 5.
        """
        shares, mortality = _by_part(past, len(self.juveniles))
        eggs = self._eggs(past, shares, mortality.swapaxes(0, 1), 0.0)[self.lead :]
        with np.errstate(divide="ignore", invalid="ignore"):  # the caller names a year of no eggs
            return eggs, self.juveniles[self.lead :] / eggs

    def projection(self, past: Stock, future: Stock, survival: float, years: int) -> FloatArray:
        """The eggs of the years after the series, in which fishing is that of the `future`."""
        shares, before = _by_part(past, len(self.juveniles))
        later_shares, after = _by_part(future, 1)
        if not np.array_equal(shares, later_shares):
            # The stock is divided anew, and each old part is taken to split as the whole does.
            before, after = before.repeat(len(later_shares), 2), np.tile(after, len(shares))
            shares = np.outer(shares, later_shares).ravel()
        mortality = [*before.swapaxes(0, 1), *[after[:, 0]] * years]
        return self._eggs(past, shares, mortality, survival)[-years:]

    def growth(self, stock: Stock, survival: float) -> float:
        """The share by which the index comes to grow each year: the root of Lotka's equation."""
        young = self._young(stock, survival)
        rate = boundary(lambda rate: self._keeps_up(young, rate), -50.0, 50.0)
        return float(np.expm1(rate))

    def grows_by(self, stock: Stock, survival: float, growth: float) -> NDArray[np.bool_]:
        """Whether it grows that fast or faster. With no growth, this is equation 6."""
        return self._keeps_up(self._young(stock, survival), np.log1p(growth))

    def _young(self, stock: Stock, survival: float) -> FloatArray:
        """The juveniles that one juvenile leaves at each age."""
        return survival * self.counted(stock).at_age("eggs").ravel()

    def _keeps_up(self, young: FloatArray, rate: Floats) -> NDArray[np.bool_]:
        spawning = np.flatnonzero(young)
        discounted = np.log(young[spawning]) - rate * (self.lag + spawning)
        return np.asarray(np.logaddexp.reduce(discounted) >= 0)

    def _eggs(
        self, stock: Stock, shares: FloatArray, mortality: Iterable[FloatArray], survival: float
    ) -> FloatArray:
        """Follow the year classes through each year's total mortality, by (age, part).

        Once the series has run out, a year's juveniles are its eggs times `survival`.
        """
        life = self.counted(stock).stock.life
        numbers = np.zeros((len(life.ages), 1, len(shares)))
        juveniles, eggs = list(self.juveniles), list[float]()
        for year, total in enumerate(mortality):
            numbers[0] = shares * (juveniles[year - self.lag] if year >= self.lag else 0.0)
            eggs.append(life.output("eggs", life.at_spawning(numbers, total[:, None])).sum())
            if year == len(juveniles):
                juveniles.append(survival * eggs[-1])
            numbers[1:] = (numbers * np.exp(-total[:, None]))[:-1]
        return np.array(eggs)


def _by_part(stock: Stock, years: int) -> tuple[FloatArray, FloatArray]:
    """Each part's share of the recruits, and total mortality by (age, year, part)."""
    life, kept = stock.life, stock.fished.kept
    totals = (one.total_mortality(life.natural_mortality, kept) for _, one in stock.parts)
    by_year = [np.broadcast_to(total, (len(life.ages), years, 1)) for total in totals]
    return np.array([np.ravel(share)[0] for share, _ in stock.parts]), np.concatenate(by_year, 2)
