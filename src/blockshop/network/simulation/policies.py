"""The policies by name, and what each promises."""

from dataclasses import dataclass
from typing import Protocol

from blockshop.model.schedule import Splitting
from blockshop.network.simulation.fifo import Fifo
from blockshop.network.simulation.frames import Frames
from blockshop.network.simulation.ideal import Ideal
from blockshop.network.simulation.live import Live
from blockshop.network.simulation.packets import Packets
from blockshop.network.simulation.star import Star
from blockshop.network.simulation.study import Policy


class Scheduler(Protocol):
    @property
    def frames(self) -> int | None:
        """How many it has scheduled, or None if it has no frames."""

    def send(self, packets: Packets, until: int) -> None:
        """Give a start to every copy that is due before `until`.

        `packets` holds all that have arrived by then, except some that have finished.
        """


@dataclass(frozen=True)
class Setup:
    """A policy with its options. Frames take the `seed` and `iterations`, and `live` takes `reorder`."""

    policy: Policy
    seed: int = 0
    iterations: int = 0
    reorder: bool = False

    def scheduler(self, star: Star) -> Scheduler:
        match self.policy:
            case "live":
                return Live(star, self.reorder)
            case "fifo":
                return Fifo(star)
            case "ideal":
                return Ideal(star)
        return Frames(star, self.splitting, self.seed, self.iterations)

    @property
    def splitting(self) -> Splitting:
        return self.policy if self.policy in ("none", "full") else "free"

    @property
    def keeps_order(self) -> bool:
        """Whether one sender's packets go out on one channel in their order of arrival."""
        return self.policy in ("fifo", "ideal") or (self.policy == "live" and not self.reorder)
