"""What a daily bag limit lets anglers keep."""

import numpy as np
from scipy.special import betainc, gammainc

from leslie.arrays import FloatArray, Floats

_LONGEST_SERIES = 25  # past this limit the incomplete gamma and beta functions are quicker


def kept_share(rate: Floats, limit: int, dispersion: Floats | None = None) -> FloatArray:
    """Share of the legal catch that may be kept: E[min(X, limit)] / E[X].

    X is the catch of one trip, with mean `rate`. It is Poisson, or negative binomial with
    variance `rate + rate² / dispersion`. Aspinwall (2016), equations 8 and 9, with no cut-off.
    """
    rate = np.maximum(rate, 1e-100)  # the share tends to 1 as the rate does to 0
    if limit == 0:
        return np.zeros(np.shape(rate))
    if limit > _LONGEST_SERIES:
        return _from_tails(rate, limit, dispersion)

    # E[min(X, b)] = b·P(X > 0) − Σ (b − j)·P(X = j) over 0 < j < b. Both terms shrink with the
    # rate, so nothing cancels near 0. P(X = j) is P(X = 0) times a coefficient times base^j.
    if dispersion is None:
        log_none, base = -rate, np.minimum(rate, 1e3)  # P(X = 0) is exactly 0 long before 1,000
    else:
        log_none, base = -dispersion * np.log1p(rate / dispersion), rate / (dispersion + rate)
    coefficients: list[Floats] = [1.0]
    for j in range(1, limit):
        coefficients.append(
            coefficients[-1] * (1 if dispersion is None else dispersion + j - 1) / j
        )
    unfilled = np.zeros(np.shape(base))
    for j in range(limit - 1, 0, -1):  # Horner's rule
        unfilled += (limit - j) * coefficients[j]
        unfilled *= base
    return np.asarray(
        np.minimum((-limit * np.expm1(log_none) - unfilled * np.exp(log_none)) / rate, 1)
    )


def _from_tails(rate: Floats, limit: int, dispersion: Floats | None) -> FloatArray:
    """The same share from E[min(X, b)] = E[X; X < b] + b·P(X ≥ b)."""
    if dispersion is None:
        below, full = 1 - gammainc(limit - 1, rate), gammainc(limit, rate)
    else:
        odds = rate / (dispersion + rate)
        below, full = 1 - betainc(limit - 1, dispersion + 1, odds), betainc(limit, dispersion, odds)
    return np.asarray(np.minimum(below + limit * full / rate, 1))
