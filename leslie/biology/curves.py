"""Shares that rise with age or length: maturity and gear selectivity."""

import numpy as np
from scipy.special import expit

from leslie.arrays import FloatArray, Floats

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(41)


def logistic(x: Floats, at_50: Floats, at_95: Floats) -> FloatArray:
    """The logistic curve that passes 50% at `at_50` and 95% at `at_95`."""
    return np.asarray(expit(np.log(19) * (x - at_50) / (at_95 - at_50)))


def mean_logistic(mean: Floats, sd: Floats, at_50: Floats, at_95: Floats) -> FloatArray:
    """The logistic curve averaged over lengths that are normal, by Gauss-Hermite quadrature."""
    if not np.any(sd):
        return logistic(mean, at_50, at_95)
    total = sum(
        weight * logistic(mean + node * sd, at_50, at_95)
        for node, weight in zip(_NODES, _WEIGHTS, strict=True)
        if weight > 1e-10
    )
    return np.asarray(total / _WEIGHTS.sum())
