"""The most that a policy can carry, if it gains from a long backlog.

Long frames waste a smaller share of their time than short ones. So near saturation the frames of a stable network
keep lengthening for a long while, and look just like those of an overloaded one. What tells the two apart is whether
the policy keeps up once its frames are very long. The same goes for the runs in which `live` empties a queue.
"""

from collections.abc import Iterable
from functools import reduce

from blockshop.network.simulation.audit import verified_transmissions
from blockshop.network.simulation.packets import NEVER, Packets
from blockshop.network.simulation.policies import Setup
from blockshop.network.simulation.star import Star

_COPIES = 200_000


def best_efficiency(burst: Iterable[Packets], star: Star, setup: Setup) -> float:
    """The share of the time spent on a great backlog in which its busiest channel or sender is at work."""
    slices, copies = [], 0
    for packets in burst:
        slices.append(packets)
        if (copies := copies + len(packets.start)) >= _COPIES:
            break
    frame = reduce(Packets.followed_by, slices)
    setup.scheduler(star).send(frame, NEVER)
    verified_transmissions(frame, star, setup)
    return frame.busiest() / int(frame.finish().max())
