"""Length and weight."""

import numpy as np

from leslie.arrays import FloatArray, Floats


def von_bertalanffy(age: Floats, l_inf: Floats, k: Floats, t0: Floats) -> FloatArray:
    """Mean length at age, in the unit of `l_inf`; `k` is per unit of `age`.

    Negative before `t0`, so that a fit can cross it. Prager et al. (1987), equation 5.
    """
    return np.asarray(-l_inf * np.expm1(-k * (age - t0)))


def power_law(size: Floats, a: Floats, b: Floats) -> FloatArray:
    """`a · size^b`: weight from length, or eggs from length or weight."""
    return np.asarray(a * np.power(size, b))
