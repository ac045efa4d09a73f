"""One run: admit some arrivals, let the policy send, verify, tally, forget, and repeat."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from blockshop.model.arrays import Ints
from blockshop.model.errors import Bug
from blockshop.network.simulation.audit import check_order, verified_transmissions
from blockshop.network.simulation.measurements import Tally
from blockshop.network.simulation.packets import NEVER, UNSENT, Packets
from blockshop.network.simulation.policies import Setup
from blockshop.network.simulation.saturation import best_efficiency
from blockshop.network.simulation.star import Star
from blockshop.network.simulation.statistics import CLEAR_GROWTH, SLIGHT_GROWTH
from blockshop.network.simulation.study import Run

# A backlog that outgrows either of these ends the arrivals, as overloaded.
_MOST_PACKETS = 100_000
_MOST_COPIES = 1_000_000

_RUSH = 4  # times the busiest channel's or sender's capacity, to find what `live` can carry


class Arrivals(Protocol):
    @property
    def star(self) -> Star: ...

    @property
    def packets(self) -> int:
        """How many arrive in all."""

    @property
    def work(self) -> float:
        """The mean channel time that a packet needs, over all its copies."""

    @property
    def imbalance(self) -> float:
        """The work of the busiest channel or sender, over that of the average channel."""

    @property
    def channel_imbalance(self) -> float:
        """Likewise for the busiest channel."""

    @property
    def widest(self) -> int:
        """The most channels that a packet may need."""

    @property
    def allowed_delays(self) -> Ints | None:
        """For each packet, the time from its arrival to its deadline, or `NEVER`. None if no packet has one."""

    @property
    def largest_burst(self) -> int:
        """How many packets may arrive together without any overload."""

    def slices(self, gap: float, count: int) -> Iterator[Packets]:
        """Up to so many packets, a mean time of `gap` apart. Nothing else about them depends on `gap`."""


@dataclass(frozen=True)
class Case:
    """All that decides a run."""

    arrivals: Arrivals
    setup: Setup
    load: float
    warm_up: float


def run_case(case: Case) -> Run:
    star, arrivals = case.arrivals.star, case.arrivals
    gap = arrivals.work / (star.channels * case.load)
    network = _Network(case, Tally(star, arrivals.packets, case.warm_up, arrivals.allowed_delays))
    for packets in arrivals.slices(gap, arrivals.packets):
        network.admit(packets)
        network.advance(int(packets.arrival[-1]))
        copies = network.backlog()
        if len(copies) > arrivals.largest_burst and (len(copies) > _MOST_PACKETS or copies.sum() > _MOST_COPIES):
            break
    network.tally.close(gap)
    network.advance(NEVER)
    return network.tally.run(case.setup.policy, case.load, network.scheduler.frames, _is_unstable(case, network.tally))


def _is_unstable(case: Case, tally: Tally) -> bool:
    arrivals, policy = case.arrivals, case.setup.policy
    busiest = case.load * (arrivals.channel_imbalance if policy == "ideal" else arrivals.imbalance)
    if busiest > 1 - 1e-9 or tally.was_cut_short:
        return True
    if policy == "ideal":  # No channel idles while it has work.
        return False
    if policy == "fifo":  # It carries no more for having a longer backlog, so growth is proof.
        return tally.growth() > CLEAR_GROWTH
    if tally.growth() < SLIGHT_GROWTH:
        return False
    # A frame takes what has arrived, so it must have all at once. But `live` goes by age, so packets must differ in it.
    gap = arrivals.work * arrivals.imbalance / (arrivals.star.channels * _RUSH) if policy == "live" else 0.0
    return busiest > best_efficiency(arrivals.slices(gap, NEVER), arrivals.star, case.setup)


class _Network:
    """Holds the backlog, and those packets sent so lately that something unverified could still collide with them."""

    def __init__(self, case: Case, tally: Tally) -> None:
        self.case, self.tally = case, tally
        self.scheduler = case.setup.scheduler(case.arrivals.star)
        self._now = 0
        self._held = Packets(*(np.zeros(int(field == "first_copy"), np.int64) for field in Packets._fields))

    def admit(self, packets: Packets) -> None:
        self.tally.arrived(packets)
        self._held = self._held.followed_by(packets)

    def backlog(self) -> Ints:
        """The number of copies of each packet that has not finished."""
        return self._held.copies[self._held.finish() > self._now]

    def advance(self, until: int) -> None:
        """Send what is due before `until`, by when every packet must have been admitted."""
        held, star = self._held, self.case.arrivals.star
        was_unsent = held.start == UNSENT
        self.scheduler.send(held, until)
        if np.any(was_unsent & (held.start != UNSENT) & (held.start < self._now)):
            raise Bug(f"the policy {self.case.setup.policy} sent in the past")
        check_order(held, self.case.setup)

        finish = held.finish()
        sent = np.flatnonzero(finish < NEVER)
        transmissions = verified_transmissions(held.take(sent), star, self.case.setup)

        is_unverified = (finish == NEVER).repeat(held.copies) & (held.start != UNSENT)
        is_past = finish + star.tuning <= held.start.min(where=is_unverified, initial=until)
        self.tally.delivered(held.take(np.flatnonzero(is_past)), transmissions[is_past[sent]])
        self._held, self._now = held.take(np.flatnonzero(~is_past)), until
