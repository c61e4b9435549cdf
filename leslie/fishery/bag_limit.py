"""What a daily bag limit lets anglers keep."""

from functools import lru_cache

import numpy as np
from scipy.special import betainc, gammainc

from leslie.arrays import FloatArray, Floats, exp_and_expm1

_LONGEST_SERIES = 25  # past this limit the incomplete gamma and beta functions are quicker


def kept_share(rate: Floats, limit: int, dispersion: Floats | None = None) -> FloatArray:
    """Share of the legal catch that may be kept: E[min(X, limit)] / E[X].

    X is the catch of one trip, with mean `rate`. It is Poisson, or negative binomial with
    variance `rate + rate² / dispersion`. Aspinwall (2016), equations 8 and 9, with no cut-off.
    """
    rate = rate + 1e-100  # the share tends to 1 as the rate does to 0
    if limit == 0:
        return np.zeros(np.shape(rate))
    if limit > _LONGEST_SERIES:
        return _from_tails(rate, limit, dispersion)

    # E[min(X, b)] = b·P(X > 0) − Σ (b − j)·P(X = j) over 0 < j < b. Both terms shrink with the
    # rate, so nothing cancels near 0. P(X = j) is P(X = 0) times a coefficient times base^j.
    base: Floats
    if dispersion is None:
        # P(X = 0) is exactly 0 long before 1,000, and the powers of a far larger rate overflow.
        log_none, base = -rate, rate if np.max(rate) < 1e3 else np.minimum(rate, 1e3)
    else:
        log_none, base = -dispersion * np.log1p(rate / dispersion), rate / (dispersion + rate)
    coefficients: list[Floats] = [1.0]
    for j in range(1, limit):
        coefficients.append(
            coefficients[-1] * (1 if dispersion is None else dispersion + j - 1) / j
        )
    none, none_less_one = exp_and_expm1(log_none)
    filled = -limit * none_less_one
    if limit > 1:
        unfilled = coefficients[-1] * base
        for j in range(limit - 2, 0, -1):  # Horner's rule
            unfilled += (limit - j) * coefficients[j]
            unfilled *= base
        filled -= unfilled * none
    return np.asarray(filled / rate)


def harmless_rate(limit: int, dispersion: Floats | None = None) -> float:
    """A mean catch below which the limit saves less than one fish in ten billion."""
    if limit == 0:
        return -1.0
    return 0.0 if isinstance(dispersion, np.ndarray) else _harmless_rate(limit, dispersion)


@lru_cache(maxsize=1000)
def _harmless_rate(limit: int, dispersion: float | None) -> float:
    rates = limit * np.geomspace(1e-10, 1, 1000)
    return float(rates[kept_share(rates, limit, dispersion) > 1 - 1e-10].max(initial=0))


def _from_tails(rate: Floats, limit: int, dispersion: Floats | None) -> FloatArray:
    """The same share from E[min(X, b)] = E[X; X < b] + b·P(X ≥ b)."""
    if dispersion is None:
        tails = np.asarray([gammainc(limit - 1, rate), gammainc(limit, rate)])
    else:
        odds = rate / (dispersion + rate)
        tails = np.asarray(
            [betainc(limit - 1, dispersion + 1, odds), betainc(limit, dispersion, odds)]
        )
    return np.asarray(np.minimum(1 - tails[0] + limit * tails[1] / rate, 1))
