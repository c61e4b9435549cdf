"""Length and weight."""

import numpy as np

from leslie.arrays import FloatArray, Floats


def von_bertalanffy(age: Floats, l_inf: Floats, k: Floats, t0: Floats) -> FloatArray:
    """Mean length at age, in the unit of `l_inf`; `k` is per unit of `age`.

    Negative before `t0`, so that a fit can cross it. Prager et al. (1987), equation 5.
    """
    return np.asarray(-l_inf * np.expm1(-k * (age - t0)))


def growing_time(age: Floats, t0: Floats, seasonality: Floats, slowest: Floats) -> FloatArray:
    """Years of growth since `t0`, when growth follows the seasons. It replaces `age − t0`.

    Growth is slowest at the age `slowest` and each year from it, and with a `seasonality` of 1 it
    then stops. That is the seasonal curve of Lowerre-Barbieri et al. (1998), in years.
    """
    wave = np.sin(2 * np.pi * (age - slowest)) - np.sin(2 * np.pi * (t0 - slowest))
    return np.asarray(age - t0 - seasonality * wave / (2 * np.pi))


def growth_coefficient(age: Floats, length: Floats, l_inf: Floats, t0: Floats) -> FloatArray:
    """The `k` of the von Bertalanffy curve that reaches `length` at `age`."""
    return np.asarray(-np.log1p(-length / l_inf) / (age - t0))


def power_law(size: Floats, a: Floats, b: Floats) -> FloatArray:
    """`a · size^b`: weight from length, or eggs from length or weight."""
    return np.asarray(a * np.power(size, b))
