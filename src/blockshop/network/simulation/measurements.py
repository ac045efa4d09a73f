"""A run's measurements, in memory that does not grow with its packets."""

from functools import partial

import numpy as np

from blockshop.model.arrays import Ints
from blockshop.network.simulation.packets import NEVER, Packets
from blockshop.network.simulation.star import Star
from blockshop.network.simulation.statistics import (
    BATCHES,
    CLEAR_GROWTH,
    TAIL,
    Floats,
    drift,
    half_width,
    percentile_half_width,
    rises_steadily,
)
from blockshop.network.simulation.study import Policy, Run

_BINS_PER_OCTAVE = 512  # so a percentile is within 0.14% of the truth
_BINS = 62 * _BINS_PER_OCTAVE
_PERIODS = BATCHES + 2
_NANOSECOND = 1000
_FEWEST_IN_A_BATCH = 5
_FEWEST_FOR_A_TAIL = 1000


class Tally:
    """Totals for each period: the warm-up, the batches, and the time after the last arrival.

    A period begins with the arrival of its first packet. A delay counts in the period in which the packet arrived,
    and work in the period in which it ended.
    """

    def __init__(self, star: Star, packets: int, warm_up: float, allowed_delays: Ints | None) -> None:
        self._star, self._planned, self._allowed_delays = star, packets, allowed_delays
        skipped = int(packets * warm_up)
        self._first = np.array([0, *(skipped + (packets - skipped) * batch // BATCHES for batch in range(BATCHES + 1))])
        self._begins = np.full(_PERIODS, NEVER)
        self._admitted = self._last_arrival = self._due = self._late = 0
        self._offered, self._carried, self._guarded, self._sending, self._delay, self._blocks = np.zeros((6, _PERIODS))
        self._histogram = np.zeros((_PERIODS, _BINS), np.int64)
        self._longest_in_bin = np.zeros(_BINS, np.int64)

    def arrived(self, packets: Packets) -> None:
        place = self._first - self._admitted
        is_here = (place >= 0) & (place < packets.size)
        self._begins[is_here] = packets.arrival[place[is_here]]
        self._offered += _totals(self._period_of(packets), packets.duration * packets.copies)
        self._admitted, self._last_arrival = self._admitted + packets.size, int(packets.arrival[-1])

    def close(self, gap: float) -> None:
        """There are no more arrivals. Measuring ends when the next would have been due."""
        self._begins[self._begins == NEVER] = self._last_arrival + max(1, round(gap))

    def delivered(self, packets: Packets, transmissions: Ints) -> None:
        """Count packets that finished no later than the latest arrival, or after `close`."""
        finish, period = packets.finish(), self._period_of(packets)
        delay = finish - packets.arrival
        self._delay += _totals(period, delay)
        self._blocks += _totals(period, transmissions)
        if self._allowed_delays is not None:
            allowed = self._allowed_delays[packets.number]
            self._due += int(np.count_nonzero(allowed < NEVER))
            self._late += int(np.count_nonzero(delay > allowed))
        bins = (np.log2(delay) * _BINS_PER_OCTAVE).astype(np.int64)
        np.add.at(self._histogram.reshape(-1), period * _BINS + bins, 1)
        np.maximum.at(self._longest_in_bin, bins, delay)

        duration = packets.duration.repeat(packets.copies)
        ended = self._begins.searchsorted(packets.start + duration) - 1
        self._carried += _totals(ended, duration)
        self._guarded += np.bincount(ended, minlength=_PERIODS) * float(self._star.guard)
        self._sending += _totals(self._begins.searchsorted(finish) - 1, packets.duration * transmissions)

    @property
    def was_cut_short(self) -> bool:
        return self._admitted < self._planned

    def growth(self) -> float:
        """How surely the backlog of work grew after the warm-up: see `drift`."""
        return drift((self._offered - self._carried)[1:-1]) if self._has_batches else 0.0

    @property
    def _has_batches(self) -> bool:
        return not self.was_cut_short and self._planned - int(self._first[1]) >= BATCHES * _FEWEST_IN_A_BATCH

    def run(self, policy: Policy, load: float, frames: int | None, unstable: bool) -> Run:
        measured = slice(0 if self.was_cut_short else 1, BATCHES + 1)  # It may not have outlived its warm-up.
        histogram, lengths = self._histogram[measured], np.diff(self._begins)[measured]
        counts, carried, delays = histogram.sum(axis=1), self._carried[measured], self._delay[measured]
        packets, capacity = int(counts.sum()), float(lengths.sum()) * self._star.channels
        throughput = float(carried.sum()) / capacity

        settled = not unstable and not (self._has_batches and self._is_too_short(delays / counts, lengths))
        throughput_ci = mean_ci = p99_ci = None
        if self._has_batches:
            throughput_ci = half_width((carried - throughput * self._star.channels * lengths) * BATCHES / capacity)
        if self._has_batches and settled:
            mean_ci = half_width(delays / counts) / _NANOSECOND
            p99_ci = self._p99_half_width(histogram) if packets >= _FEWEST_FOR_A_TAIL else None
        return Run(
            policy=policy,
            load=load,
            unstable=unstable,
            settled=settled,
            throughput=throughput,
            throughput_ci=throughput_ci,
            mean_delay_ns=float(delays.sum()) / packets / _NANOSECOND,
            mean_delay_ci_ns=mean_ci,
            p99_delay_ns=self._delay_above(histogram.sum(axis=0).cumsum(), TAIL),
            p99_delay_ci_ns=p99_ci,
            utilisation=throughput - float(self._guarded[measured].sum()) / capacity,
            transmitter_utilisation=float(self._sending[measured].sum()) / (float(lengths.sum()) * self._star.nodes),
            transmissions_per_packet=float(self._blocks[measured].sum()) / packets,
            packets_per_frame=None if frames is None else self._admitted / frames,
            packets=self._admitted,
            measured_packets=packets,
            missed_deadlines=self._late / self._due if self._due else None,
        )

    def _is_too_short(self, mean_delays: Floats, lengths: Ints) -> bool:
        """Whether the run was still filling up, or its batches were too brief to be independent."""
        return self.growth() > CLEAR_GROWTH or rises_steadily(mean_delays) or bool(mean_delays.mean() > lengths.mean())

    def _period_of(self, packets: Packets) -> Ints:
        return self._first.searchsorted(packets.number, side="right") - 1

    def _delay_above(self, below: Ints, share: float) -> float:
        """The longest delay in a percentile's bin, which is exact where many packets have the same one."""
        return int(self._longest_in_bin[_bin_above(below, share)]) / _NANOSECOND

    def _p99_half_width(self, histogram: Ints) -> float:
        below = histogram.sum(axis=0).cumsum()
        tail_shares = histogram[:, _bin_above(below, TAIL) + 1 :].sum(axis=1) / histogram.sum(axis=1)
        return percentile_half_width(tail_shares, int(below[-1]), partial(self._delay_above, below))


def _bin_above(below: Ints, share: float) -> int:
    """The first bin that leaves no more than a `share` of the packets above it, from the running total of each."""
    return int(below.searchsorted(below[-1] - int(share * below[-1])))


def _totals(period: Ints, values: Ints) -> Floats:
    return np.bincount(period, values, _PERIODS).astype(np.float64)
