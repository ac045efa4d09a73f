"""Confidence intervals and the test for overload, both from the means of consecutive batches of packets."""

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]

BATCHES = 20
SLIGHT_GROWTH = 1.0
CLEAR_GROWTH = 2.861  # Student's t at 99.5% for 20 batches

_STUDENT_975 = {20: 2.093, 10: 2.262, 5: 2.776}  # by the number of batches
_MOST_CORRELATION = 0.2


def half_width(values: Floats) -> float:
    """Half the 95% confidence interval of the mean of `BATCHES` consecutive values.

    Near saturation a queue remembers for longer than a batch. Batches that resemble their neighbours would give too
    narrow an interval, so they are joined in pairs.
    """
    while len(values) > min(_STUDENT_975) and _correlation(values) > _MOST_CORRELATION:
        values = values.reshape(-1, 2).mean(axis=1)
    return _STUDENT_975[len(values)] * _standard_error(values)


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
