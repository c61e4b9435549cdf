"""The share of an age class that size limits leave legal, averaged over a year of growth.

Mean length rises in a straight line through the year, as in Prager et al. (1987), equation 4.
Lengths about that mean are normal.
"""

from collections.abc import Iterable

import numpy as np
from scipy.special import ndtr

from leslie.arrays import FloatArray, Floats, ratio


def share_above(limit: Floats, mean: Floats, sd: Floats) -> FloatArray:
    """Share of fish at or above a length, at one moment."""
    return ndtr((mean - limit + 1e-9) / np.maximum(sd, 1e-12))


def legal_share(
    windows: Iterable[tuple[Floats, Floats | None]], start: Floats, end: Floats, cv: Floats
) -> tuple[FloatArray, FloatArray]:
    """The share of the year's fish that are legal, and their mean length.

    Each window runs from one length to another, or upward without end. None overlap.
    """
    share, length = np.zeros(()), np.zeros(())
    for low, high in windows:
        above, above_length = _above(low, start, end, cv)
        share, length = share + above, length + above_length
        if high is not None:
            above, above_length = _above(np.maximum(high, low), start, end, cv)
            share, length = share - above, length - above_length
    share = np.clip(share, 0, 1)
    # Far out in a tail both sums are rounding error, and those few fish weigh nothing anyway.
    return share, np.maximum(ratio(length, np.where(share > 1e-9, share, 0)), 0)


def old_enough(ages: Floats, min_age: Floats) -> FloatArray:
    """Share of the year from each birthday that is spent at or above `min_age`."""
    return np.asarray(np.clip(ages + 1 - min_age, 0, 1))


def _above(limit: Floats, start: Floats, end: Floats, cv: Floats) -> tuple[FloatArray, FloatArray]:
    """P(L > limit) and E[L; L > limit] for a length L that is uniform plus normal."""
    middle = (start + end) / 2
    sd = np.maximum(cv * middle, 1e-9)
    # A fish that has stopped growing is given a sliver of growth, so that one formula serves.
    growth = np.maximum(np.abs(end - start), np.maximum(1e-4 * sd, 1e-3))
    # Past nine sd nothing changes, and staying within them keeps the differences below exact.
    reach = growth / 2 + 9 * sd
    gap = np.clip(middle - limit, -reach, reach)
    share, excess = np.zeros(()), np.zeros(())
    for sign in (1, -1):
        distance = gap + sign * growth / 2
        below, density = (
            ndtr(distance / sd),
            np.exp(-((distance / sd) ** 2) / 2) / np.sqrt(2 * np.pi),
        )
        share = share + sign * (distance * below + sd * density) / growth
        excess = excess + sign * ((distance**2 + sd**2) * below + distance * sd * density) / growth
    share = np.where(gap >= reach, 1.0, np.where(gap <= -reach, 0.0, share))
    return share, (middle - gap) * share + excess / 2
