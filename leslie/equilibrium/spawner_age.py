"""Steepness and unfished recruitment, estimated from many data sets at once. After Spencer.

Data sets lie along the leading axes, and years along the last.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from leslie.arrays import FloatArray, Floats, ratio
from leslie.biology.larvae import viable_larvae
from leslie.biology.recruitment import beverton_holt

# Why a fit fails. Its code is one more than its place here, and 0 is success.
FAILURES = {
    "no_data": "a year had no spawners or no recruits, or the stock never varied",
    "no_replacement": "the fitted stock could not replace itself unfished",
    "no_ceiling": "the fitted curve never levels off",
}
# ln(b · the typical stock). At either end the curve is a line, as near as any data could show.
_GRID = np.linspace(-12.0, 12.0, 25)
_HALVINGS = 28  # of two steps of the grid, which leaves b good to 1e-8


@dataclass(frozen=True)
class Estimates:
    """`steepness` and `r0` are NaN where `failure` is not 0."""

    steepness: FloatArray
    r0: FloatArray
    failure: NDArray[np.intp]


def estimate_steepness(
    stock: FloatArray,
    recruits: FloatArray,
    per_recruit: Floats,
    crowding: Floats = 0.0,
    *,
    bias_correction: bool = False,
) -> Estimates:
    """Fit a Beverton-Holt curve to each data set, by least squares on the log scale.

    An unfished stock with R recruits a year has the output
    `R · per_recruit / (1 + R · crowding)`. With `bias_correction` the curve is that of mean
    recruitment, and not of the median.
    """
    usable = (stock > 0).all(axis=-1) & (recruits > 0).all(axis=-1)
    usable &= np.ptp(stock, axis=-1) > 1e-9 * stock.max(axis=-1)
    stock, recruits = (np.where(usable[..., None], x, 1.0) for x in (stock, recruits))
    typical = np.exp(np.log(stock).mean(axis=-1))
    scaled = stock / typical[..., None]

    best, log_b = _search(scaled, recruits)
    residuals = _residuals(scaled, recruits, log_b)
    log_a = residuals.mean(axis=-1) + bias_correction * residuals.var(axis=-1, ddof=2) / 2
    a, b = np.exp(log_a) / typical, np.exp(log_b) / typical

    r0 = np.maximum(ratio(a * per_recruit - 1, crowding + b * per_recruit), 0)
    unfished = viable_larvae(r0 * per_recruit, r0 * crowding)
    # Where recruits do not fall with the stock, the estimate is at its limit. That is no failure:
    # leaving such data sets out would drag every summary of steepness down.
    steepness = np.where(best == len(_GRID) - 1, 1.0, ratio(beverton_holt(unfished / 5, a, b), r0))
    failure = np.select([~usable, r0 == 0, best == 0], [1, 2, 3], 0)
    return Estimates(np.where(failure, np.nan, steepness), np.where(failure, np.nan, r0), failure)


def _residuals(stock: FloatArray, recruits: FloatArray, log_b: Floats) -> FloatArray:
    """About the curve with a = 1. Their mean is the best ln(a), which leaves only b to search."""
    return np.asarray(np.log(recruits / beverton_holt(stock, 1.0, np.exp(log_b)[..., None])))


def _search(stock: FloatArray, recruits: FloatArray) -> tuple[NDArray[np.intp], FloatArray]:
    """The best point of the grid, as there may be two minima, and the best ln(b) beside it."""
    best = np.argmin([_residuals(stock, recruits, x).var(axis=-1) for x in _GRID], axis=0)
    low, high = _GRID[np.maximum(best - 1, 0)], _GRID[np.minimum(best + 1, len(_GRID) - 1)]
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        residuals = _residuals(stock, recruits, middle)
        residuals -= residuals.mean(axis=-1, keepdims=True)
        # The slope of a residual on b is S / (1 + b·S), which is the curve itself.
        slopes = beverton_holt(stock, 1.0, np.exp(middle)[..., None])
        rising = np.einsum("...y,...y->...", residuals, slopes) > 0
        low, high = np.where(rising, low, middle), np.where(rising, middle, high)
    return best, (low + high) / 2
