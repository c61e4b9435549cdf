"""Array types and the few array helpers that every floor needs."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

FloatArray: TypeAlias = NDArray[np.float64]
Floats: TypeAlias = float | FloatArray


def ratio(top: Floats, bottom: Floats, otherwise: float = 0.0) -> FloatArray:
    """`top / bottom`, and `otherwise` where the bottom is 0, so that no fish never means NaN."""
    if np.all(bottom):
        return np.asarray(np.divide(top, bottom))
    out = np.full(np.broadcast_shapes(np.shape(top), np.shape(bottom)), otherwise)
    np.divide(top, bottom, out=out, where=np.not_equal(bottom, 0))
    return out
