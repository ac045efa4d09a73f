"""The policy `live`: no frames, and a queue for each sender and channel.

Whenever something arrives or falls free, the packets that could move are appraised (`appraisal`), each for its
cheapest block (`costs`). The most urgent is sent, or has its channels held for it (`rounds`). `state` is what the
policy remembers, all of it about the past.
"""

from blockshop.network.simulation.live.rounds import Live

__all__ = ["Live"]
