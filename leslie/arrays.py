"""Array types and the few array helpers that every floor needs."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

FloatArray: TypeAlias = NDArray[np.float64]
Floats: TypeAlias = float | FloatArray


def exp_and_expm1(x: Floats) -> tuple[FloatArray, FloatArray]:
    """e^x and e^x − 1, for x ≤ 0. expm1 costs twice what exp does, so only x near 0 get it."""
    power = np.exp(x)
    less_one = np.asarray(power - 1)
    if (near := np.greater(x, -0.03)).any():
        less_one[near] = np.expm1(np.asarray(x)[near])
    return power, less_one


def ratio(top: Floats, bottom: Floats, otherwise: float = 0.0) -> FloatArray:
    """`top / bottom`, and `otherwise` where the bottom is 0, so that no fish never means NaN."""
    if np.all(bottom):
        return np.asarray(np.divide(top, bottom))
    out = np.full(np.broadcast_shapes(np.shape(top), np.shape(bottom)), otherwise)
    np.divide(top, bottom, out=out, where=np.not_equal(bottom, 0))
    return out


def not_negative(values: Floats) -> FloatArray:
    # NumPy compares two arrays several times as fast as an array with a number.
    return np.asarray(np.maximum(values, np.zeros(np.shape(values))))


def same_at_all_ages(array: Floats) -> bool:
    return not isinstance(array, np.ndarray) or array.shape[:1] in ((), (1,))


def sum_over_ages(numbers: FloatArray, per_fish: Floats) -> FloatArray:
    """Σ numbers · per_fish over the first axis, which is kept with length 1."""
    if same_at_all_ages(per_fish):
        return np.asarray(numbers.sum(axis=0, keepdims=True) * per_fish)
    # Not a matrix product: BLAS rounds differently with the number of threads.
    return np.asarray(np.einsum("a...,a...->...", numbers, per_fish)[None])
