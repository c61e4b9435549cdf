"""Maternal effects: the larvae of older mothers survive better. After Spencer's talks."""

import numpy as np
from scipy.special import exprel

from leslie.arrays import FloatArray, Floats, ratio


def berkeley_half_life(age: Floats, young: Floats = 3.0, old: Floats = 17.0) -> FloatArray:
    """Days until half of a black rockfish's larvae have died, by her age.

    For another species, `young` and `old` are its ages that match a rockfish of 3 and of 17.
    The curve is Berkeley's (2004), taken second-hand. It is negative for the youngest mothers.
    """
    rockfish_age = 3 + (age - young) * 14 / (old - young)
    return np.asarray(-15.23 - 28.79 * np.expm1(-0.23 * np.maximum(rockfish_age, 0)))


def survival_from_half_life(half_life: Floats, days: Floats) -> FloatArray:
    """Share of larvae alive after `days`. None survive where the half-life is not positive."""
    return np.exp2(-ratio(days, np.maximum(half_life, 0), otherwise=np.inf))


def larval_days(survival: Floats, days: Floats) -> FloatArray:
    """Days lived, on average, by a larva that dies at a steady rate: (1 − exp(−mΔ)) / m."""
    with np.errstate(divide="ignore"):
        return np.asarray(days * exprel(np.log(survival)))


def viable_larvae(survivors: Floats, crowding: Floats) -> FloatArray:
    """The exact solution of dN(j)/dt = −(m(j) + β ΣN) N(j), summed over the mothers' ages j.

    `survivors` is Σ eggs · survival, and `crowding` is β · Σ eggs · larval days.
    """
    return np.asarray(survivors / (1 + crowding))
