"""Least squares, standard errors and intervals, as functions on arrays."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import chdtri, stdtrit

from leslie.arrays import FloatArray
from leslie.errors import FitError
from leslie.fitting.display import figure
from leslie.fitting.result import Estimate, Scale


@dataclass(frozen=True)
class Line:
    """A straight line fitted by least squares."""

    intercept: float
    slope: float
    covariance: FloatArray
    sd: float
    df: int

    def __call__(self, x: FloatArray) -> FloatArray:
        return self.intercept + self.slope * x


def fit_line(x: FloatArray, y: FloatArray, weights: FloatArray | None = None) -> Line:
    """The line through at least three points. One of weight 0 gives no degree of freedom."""
    weights = np.ones(len(x)) if weights is None else weights
    centre, level = np.average(x, weights=weights), np.average(y, weights=weights)
    spread = np.sum(weights * (x - centre) ** 2)
    slope = np.sum(weights * (x - centre) * (y - level)) / spread
    df = int(np.count_nonzero(weights)) - 2
    variance = np.sum(weights * (y - level - slope * (x - centre)) ** 2) / df
    covariance = np.array([[spread / weights.sum() + centre**2, -centre], [-centre, 1]]) / spread
    return Line(
        float(level - slope * centre), float(slope), variance * covariance, np.sqrt(variance), df
    )


def minimum(misfit: Callable[[float], float], grid: FloatArray) -> float:
    """Where a function of one number is least: no starting value, and no false minimum nearby.

    The result is exactly an end of the grid if the function is still falling there.
    """
    values = np.array([misfit(x) for x in grid])
    best = int(np.argmin(values))
    for end in (0, -1):
        if values[end] <= values[best] + 1e-12 * abs(values[best]):
            return float(grid[end])
    bounds = (float(grid[best - 1]), float(grid[best + 1]))
    found = minimize_scalar(misfit, bounds=bounds, method="bounded", options={"xatol": 1e-10})
    return float(found.x)


def invert(information: FloatArray) -> FloatArray:
    """A covariance matrix from an information matrix, whatever the parameters' sizes."""
    size = np.sqrt(np.abs(np.diag(information)))
    if np.all(size > 0) and np.all(np.isfinite(information)):
        scaled = information / np.outer(size, size)
        if np.linalg.eigvalsh(scaled)[0] > 1e-13:
            return np.asarray(np.linalg.inv(scaled) / np.outer(size, size), dtype=float)
    raise FitError(
        "the fit does not converge, because many curves suit these data equally well. "
        "More data over a wider range are needed."
    )


def extended(covariance: FloatArray, *independent: Estimate) -> FloatArray:
    """A covariance matrix with more estimates, which are correlated with nothing."""
    matrix = np.diag([*np.diag(covariance), *(one.se**2 for one in independent)])
    matrix[: len(covariance), : len(covariance)] = covariance
    return matrix


def interval(value: float, se: float, df: float = np.inf, *, log: bool = False) -> list[float]:
    """The 95% interval from Student's t. On the log scale it stays positive."""
    reach = float(stdtrit(min(df, 1e9), 0.975)) * se
    if log:
        widest = float(np.exp(min(reach / value, 200)))
        return [value / widest, value * widest]
    return [value - reach, value + reach]


def estimate(
    value: float,
    variance: float,
    df: float = np.inf,
    *,
    log: bool = False,
    allowed: float | None = None,
    unit: str | None = None,
    path: str | None = None,
    factor: float = 1.0,
) -> Estimate:
    """An estimate from its textbook variance. The interval uses `allowed` instead, if given."""
    low, high = interval(
        float(value), float(np.sqrt(variance if allowed is None else allowed)), df, log=log
    )
    scale: Scale = "log" if log else "linear"
    return Estimate(float(value), float(np.sqrt(variance)), low, high, unit, scale, path, factor)


def spread_estimate(sd: float, df: float, path: str) -> Estimate:
    """A standard deviation, with the interval from chi-squared."""
    low, high = (float(sd * np.sqrt(df / chdtri(df, tail))) for tail in (0.025, 0.975))
    return Estimate(float(sd), float(sd / np.sqrt(2 * df)), low, high, None, "log", path)


def vague(estimates: Mapping[str, Estimate], names: tuple[str, ...], advice: str) -> list[str]:
    """A doubt about those of `names` whose standard error is more than half their value."""
    found = [
        f"{name} could be anything from {figure(one.low)} to {figure(one.high)}"
        for name, one in estimates.items()
        if name in names and (one.se > abs(one.value) / 2 or one.low < 0 < one.high)
    ]
    return [f"the fit is poorly determined: {', and '.join(found)}. {advice}"] if found else []
