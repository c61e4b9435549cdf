"""The fishing mortalities that managers steer by, each found as a root."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy.optimize import brentq

from leslie.arrays import FloatArray, Floats
from leslie.biology.life_history import Basis
from leslie.equilibrium.per_recruit import Stock

HIGHEST_F = 100.0  # that a study may have
_SCAN = np.concatenate([[0.0], np.geomspace(1e-5, HIGHEST_F, 180)])
_NO_HARVEST = "No fish is harvested at any F."

Curve: TypeAlias = Callable[[FloatArray], FloatArray]  # from values of F to results


@dataclass(frozen=True)
class Point:
    """A fishing mortality, or the reason that there is none."""

    f: float | None
    reason: str = ""


def along_f(stock: Stock, result: Callable[[Stock], Floats]) -> Curve:
    """A result as a function of F, for one `stock` that is fished at an F of 1."""

    def curve(f: FloatArray) -> FloatArray:
        fished = stock.scaled(np.reshape(f, (1, 1, -1)))
        return np.broadcast_to(result(fished), (1, 1, np.size(f))).ravel()

    return curve


def reference_points(
    stock: Stock, basis: Basis, percents: Iterable[float] = (30, 35, 40)
) -> dict[str, Point]:
    """Every point that applies to one `stock`, which is fished at an F of 1."""
    points = {"f_0.1": f_tenth(stock), "f_max": f_max(stock)}
    points |= {f"f_{percent:g}": f_percent(stock, basis, percent) for percent in percents}
    if stock.curve is not None:
        points["f_msy"] = f_msy(stock)
        if stock.curve.model != "constant":
            points["f_replacement"] = f_replacement(stock)
    return points


def f_tenth(stock: Stock) -> Point:
    """F0.1, where yield per recruit rises a tenth as steeply as it does at first."""
    slope = _slope(along_f(stock, _yield_per_recruit))
    at_origin = slope(np.zeros(1))[0]
    if at_origin <= 0:
        return Point(None, _NO_HARVEST)
    reason = f"Yield per recruit is still rising steeply at an F of {HIGHEST_F:g}."
    return _falls_to(slope, at_origin / 10) or Point(None, reason)


def f_max(stock: Stock) -> Point:
    """The F of the greatest yield per recruit."""
    return _peak(along_f(stock, _yield_per_recruit), "Yield per recruit")


def f_percent(stock: Stock, basis: Basis, percent: float) -> Point:
    """The F that leaves `percent` of the unfished reproductive output per recruit."""
    share = along_f(stock, lambda fished: fished.spawning_potential_ratio(basis))
    most, least = share(_SCAN[[0, -1]])
    if most < percent / 100:
        return Point(
            None, f"Handling mortality alone leaves only {most:.1%} of the unfished output."
        )
    reason = f"Even an F of {HIGHEST_F:g} leaves {least:.1%}: fish spawn before they can be killed."
    return _falls_to(share, percent / 100) or Point(None, reason)


def f_msy(stock: Stock) -> Point:
    """The F of the greatest yield that the stock-recruit curve can sustain."""
    if reason := cannot_replace_itself(stock):
        return Point(None, reason)
    if not stock.has_balance:
        return Point(None, "Recruits are proportional to spawning, so no stock size is steady.")
    return _peak(along_f(stock, lambda s: s.fished.recruits * _yield_per_recruit(s)), "Yield")


def f_replacement(stock: Stock) -> Point:
    """The F at which a small stock just replaces itself. Above it, the stock dies out."""
    if reason := cannot_replace_itself(stock):
        return Point(None, reason)
    gain = along_f(stock, lambda fished: fished.fished.replacement_ratio)
    if gain(np.zeros(1))[0] < 1:
        return Point(None, "Handling mortality alone keeps the stock from replacing itself.")
    reason = f"The stock replaces itself even at an F of {HIGHEST_F:g}."
    return _falls_to(gain, 1.0) or Point(None, reason)


def cannot_replace_itself(stock: Stock) -> str:
    """Why the stock dies out even with no fishing; nothing if it does not."""
    if stock.curve is None or stock.curve.model == "constant":
        return ""
    if (gain := stock.unfished.replacement_ratio.item()) > 1:
        return ""
    return (
        f"The stock cannot replace itself even unfished: each recruit leaves {gain:.3g} recruits. "
        "Check recruitment, habitat, fecundity and natural mortality."
    )


def _yield_per_recruit(stock: Stock) -> FloatArray:
    return stock.fished.total("yield")


def _slope(curve: Curve) -> Curve:
    """By a second-order difference that looks only forward, as F cannot be negative."""

    def slope(f: FloatArray) -> FloatArray:
        step = 3e-5 * np.maximum(f, 0.03)
        here, near, far = np.split(curve(np.concatenate([f, f + step, f + 2 * step])), 3)
        return np.asarray((4 * near - 3 * here - far) / (2 * step))

    return slope


def _root(curve: Curve, level: float, low: float, high: float) -> Point:
    return Point(brentq(lambda f: curve(np.array([f]))[0] - level, low, high, xtol=1e-12))


def _falls_to(curve: Curve, level: float) -> Point | None:
    """The lowest F at which a curve that starts at or above `level` comes down to it."""
    below = np.flatnonzero(curve(_SCAN) < level)
    return _root(curve, level, _SCAN[below[0] - 1], _SCAN[below[0]]) if len(below) else None


def _peak(curve: Curve, what: str) -> Point:
    values = curve(_SCAN)
    if not values.any():
        return Point(None, _NO_HARVEST)
    if values[-1] >= values.max() * (1 - 1e-9):
        return Point(None, f"{what} never peaks: it goes on rising with F.")
    # Close in by comparison first: a stock may collapse just past the peak, and leave no slope.
    grid = _SCAN
    for _ in range(2):
        best = int(np.clip(curve(grid).argmax(), 1, len(grid) - 2))
        grid = np.linspace(grid[best - 1], grid[best + 1], 21)
    slope = _slope(curve)
    rising, falling = slope(grid[[0, -1]])
    if rising > 0 > falling:
        return _root(slope, 0.0, grid[0], grid[-1])
    return Point(float(grid[curve(grid).argmax()]))
