"""What a policy transmitted goes through the model's verifier, many frames at a time."""

import numpy as np

from blockshop.model.arrays import Ints
from blockshop.model.instance import Instance
from blockshop.model.result import verified_schedule
from blockshop.model.schedule import Splitting
from blockshop.network.simulation.packets import Packets
from blockshop.network.simulation.star import Star


def verified_transmissions(packets: Packets, star: Star, policy: str, splitting: Splitting) -> Ints:
    """Verify packets that have been sent in full, with their arrivals as releases, and count each one's blocks."""
    instance = Instance.from_arrays(
        job_ids=[f"packet {number}" for number in packets.number.tolist()],
        machines=[f"channel {number}" for number in range(star.channels)],
        sources=[f"node {number}" for number in range(star.nodes)],
        duration=packets.duration,
        release=packets.arrival,
        source=packets.source,
        first_operation=packets.first_copy,
        operation_machine=packets.channel,
        tuning=star.tuning,
        tick="1 ps",
    )
    schedule = verified_schedule(instance, packets.start, f"the policy {policy}", splitting)
    return np.bincount(schedule.job, minlength=packets.size)
