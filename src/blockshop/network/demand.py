"""Traffic in ticks, ready to become an instance under any wiring."""

from functools import cached_property
from typing import Any

from blockshop.model.instance import Instance
from blockshop.model.result import Result
from blockshop.network.details import Notes
from blockshop.network.hardware import Hardware
from blockshop.network.plans import Plan
from blockshop.network.timing import in_ticks
from blockshop.network.traffic import Traffic
from blockshop.network.wiring import Wiring


class Demand:
    """The packets of one frame on this hardware. Of streams, those of one cycle."""

    def __init__(self, traffic: Traffic, hardware: Hardware, *, exact: bool = False) -> None:
        self.messages, self.hardware = traffic.arrays[0], hardware
        self.timing = in_ticks(traffic, hardware, exact=exact)

    def instance(self, wiring: Wiring) -> Instance:
        """A job for each packet. The tuning time is the transmitter's pause, or in the mirror image the machine's."""
        pause = "tuning" if wiring.tunable == "senders" else "switching"
        return self._instance(wiring, lasers=self.hardware.lasers, **{pause: self.timing.tuning})

    @cached_property
    def relaxed(self) -> Instance:
        """With a wavelength for each node, any number of lasers and no tuning time. Every plan is a schedule of it."""
        return self._instance(Wiring.apart(self.hardware.tunable, self.messages))

    def plan(self, wiring: Wiring, result: Result) -> Plan:
        """The plan that this result for `instance(wiring)` stands for."""
        stated = wiring.details | self.hardware.details() | {"rounded": self.timing.rounded}
        if self.timing.origin:
            stated["origin"] = f"{self.timing.origin} s"
        return Plan(receivers=wiring.receivers(self.messages), result=result, details=Notes(stated, self.messages))

    def _instance(self, wiring: Wiring, **rules: Any) -> Instance:
        timing = self.timing
        return Instance.from_arrays(
            job_ids=self.messages.ids,
            duration=timing.duration,
            release=timing.release,
            deadline=timing.deadline,
            tick=timing.tick,
            **wiring.routes(self.messages)._asdict(),
            **rules,
        )
