"""What a policy transmitted goes through the model's verifier, many frames at a time."""

import numpy as np

from blockshop.model.arrays import Ints, order_by, owners
from blockshop.model.errors import Bug
from blockshop.model.instance import Instance
from blockshop.model.result import verified_schedule
from blockshop.network.simulation.packets import NEVER, UNSENT, Packets
from blockshop.network.simulation.policies import Setup
from blockshop.network.simulation.star import Star


def verified_transmissions(packets: Packets, star: Star, setup: Setup) -> Ints:
    """Verify packets that have been sent in full, with their arrivals as releases, and count each one's blocks."""
    if setup.policy == "ideal":
        return _verified_copies(packets, star)
    instance = Instance.from_arrays(
        job_ids=[f"packet {number}" for number in packets.number.tolist()],
        machines=_names("channel", star.channels),
        sources=_names("node", star.nodes),
        duration=packets.duration,
        release=packets.arrival,
        source=packets.source,
        first_operation=packets.first_copy,
        operation_machine=packets.channel,
        tuning=star.tuning,
        lasers=None if star.lasers == NEVER else star.lasers,
        tick="1 ps",
    )
    schedule = verified_schedule(instance, packets.start, f"the policy {setup.policy}", setup.splitting)
    return np.bincount(schedule.job, minlength=packets.size)


def check_order(packets: Packets, setup: Setup) -> None:
    """Hold a policy that keeps order to its promise: no copy has passed an older one of its sender and channel."""
    if not setup.keeps_order:
        return
    owner = owners(packets.first_copy)
    order = order_by(packets.source[owner], packets.channel)
    owner, start = owner[order], np.where(packets.start == UNSENT, NEVER, packets.start)[order]
    share_a_queue = (np.diff(packets.source[owner]) == 0) & (np.diff(packets.channel[order]) == 0)
    if len(passed := np.flatnonzero(share_a_queue & (np.diff(start) < 0))):
        older, younger = packets.number[owner[passed[0] : passed[0] + 2]]
        raise Bug(f"the policy {setup.policy} sent packet {younger} before packet {older} of the same sender")


def _verified_copies(packets: Packets, star: Star) -> Ints:
    """Where senders are no limit, each copy is a job with a transmitter of its own."""
    owner = owners(packets.first_copy)
    instance = Instance.from_arrays(
        job_ids=_names("copy", len(owner)),
        machines=_names("channel", star.channels),
        duration=packets.duration[owner],
        release=packets.arrival[owner],
        first_operation=np.arange(len(owner) + 1),
        operation_machine=packets.channel,
        tick="1 ps",
    )
    verified_schedule(instance, packets.start, "the policy ideal")
    start = packets.start[order_by(owner, packets.start)]
    begins_a_block = (np.diff(owner, prepend=-1) != 0) | (np.diff(start, prepend=-1) != 0)
    return np.bincount(owner[begins_a_block], minlength=packets.size)


def _names(noun: str, count: int) -> list[str]:
    return [f"{noun} {number}" for number in range(count)]
