"""Confidence intervals and the test for overload, both from the means of consecutive batches of packets."""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]

BATCHES = 20
TAIL = 0.01  # the share of delays above the percentile
SLIGHT_GROWTH = 1.0
CLEAR_GROWTH = 2.861  # Student's t at 99.5% for 20 batches

_STUDENT_975 = {20: 2.093, 10: 2.262, 5: 2.776}  # by the number of batches
_NORMAL_975 = 1.96
_MOST_CORRELATION = 0.2


def half_width(values: Floats) -> float:
    """Half the 95% confidence interval of the mean of `BATCHES` consecutive values.

    Near saturation a queue remembers for longer than a batch. Batches that resemble their neighbours would give too
    narrow an interval, so they are joined in pairs.
    """
    while len(values) > min(_STUDENT_975) and _correlation(values) > _MOST_CORRELATION:
        values = values.reshape(-1, 2).mean(axis=1)
    return _STUDENT_975[len(values)] * _standard_error(values)


def percentile_half_width(tail_shares: Floats, count: int, delay_above: Callable[[float], float]) -> float:
    """Half the 95% confidence interval of a 99th percentile of `count` delays.

    `tail_shares` is the share of each batch that lies above the percentile, and `delay_above` gives the delay that a
    share of all the packets exceed. The doubt about the share is carried over to the delay.

    That alone is too narrow in a short run, whose longest delays come from a few busy spells and which has often missed
    the worst. So the tail is also taken to go on falling exponentially, as it does from the 90th percentile to the
    99th, and the doubt is widened by its own size, since it was estimated from those same few spells.
    """
    doubt = max(half_width(tail_shares) / TAIL, _NORMAL_975 * math.sqrt((1 - TAIL) / (TAIL * count)))
    percentile = delay_above(TAIL)
    seen = delay_above(TAIL * max(0, 1 - doubt)) - percentile
    for_each_e_fold = (percentile - delay_above(10 * TAIL)) / math.log(10)
    return max(seen, percentile - delay_above(TAIL * (1 + doubt)), for_each_e_fold * doubt * (1 + doubt))


def drift(gains: Floats) -> float:
    """The growth of a backlog that changed by these amounts, one for each batch, in standard errors.

    A stable backlog gives back what it gains, so that the changes add up to almost nothing. Even at the very edge of
    saturation, where it is a random walk, it passes `CLEAR_GROWTH` only once in 200 runs.
    """
    return float(gains.mean()) / (_standard_error(gains) or 1)


def rises_steadily(values: Floats) -> bool:
    """Whether a rising line explains half the variance, as it does for independent batches once in 4,000 runs."""
    return bool(values.std() > 0 and np.corrcoef(values, np.arange(len(values)))[0, 1] > math.sqrt(0.5))


def _standard_error(values: Floats) -> float:
    return float(values.std(ddof=1)) / math.sqrt(len(values))


def _correlation(values: Floats) -> float:
    deviations = values - values.mean()
    return float(deviations[1:] @ deviations[:-1]) / (float(deviations @ deviations) or 1)
