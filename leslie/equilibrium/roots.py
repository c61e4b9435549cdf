"""Root finding on whole arrays at once."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from leslie.arrays import FloatArray, Floats


def boundary(
    holds: Callable[[FloatArray], NDArray[np.bool_]], inside: Floats, outside: Floats
) -> FloatArray:
    """The last point at which a condition holds, between one where it does and one where not.

    By bisection, which a step in the function cannot mislead.
    """
    for _ in range(50):
        middle = np.asarray((inside + outside) / 2)
        held = holds(middle)
        inside, outside = np.where(held, middle, inside), np.where(held, outside, middle)
    return np.asarray(inside)
