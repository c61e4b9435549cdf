"""A stock-recruit curve, and the recruitment at which it balances."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from leslie.arrays import FloatArray, Floats, ratio
from leslie.biology.life_history import Basis
from leslie.biology.recruitment import beverton_holt, ricker


@dataclass(frozen=True)
class StockRecruit:
    """Recruits from reproductive output. `a` is the slope at the origin, or the constant."""

    model: Literal["proportional", "beverton_holt", "ricker", "constant"]
    basis: Basis
    a: Floats
    b: Floats = 0.0

    def __call__(self, stock: Floats) -> FloatArray:
        if self.model == "beverton_holt":
            return beverton_holt(stock, self.a, self.b)
        if self.model == "ricker":
            return ricker(stock, self.a, self.b)
        return np.asarray(self.a * (stock if self.model == "proportional" else np.ones_like(stock)))

    def equilibrium(
        self, stock_from: Callable[[FloatArray], FloatArray], survival: Floats = 1.0
    ) -> FloatArray:
        """The recruits that replace themselves; 0 if the stock cannot.

        `stock_from(recruits)` is the reproductive output under steady recruitment, and
        `survival` multiplies the curve. A proportional curve has no such balance.
        """
        most = self.a if self.model == "constant" else ratio(self.a, self.b)
        low, high = np.zeros((1, 1, 1)), most * survival * np.ones((1, 1, 1))
        for _ in range(64):  # bisection, as every replicate has a root of its own
            middle = (low + high) / 2
            grows = self(stock_from(middle)) * survival > middle
            low, high = np.where(grows, middle, low), np.where(grows, high, middle)
        return low
