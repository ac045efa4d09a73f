"""A `Result` for one cycle, whose packets are listed only if someone asks for them."""

from functools import cached_property

from blockshop.model.instance import Instance
from blockshop.model.result import Result, Status
from blockshop.model.schedule import Schedule
from blockshop.model.text import printable
from blockshop.model.ticks import Tick
from blockshop.network.cycle import listing
from blockshop.network.cycle.problem import Problem
from blockshop.network.cycle.request import Request
from blockshop.network.cycle.timetable import Timetable
from blockshop.network.messages import Messages
from blockshop.network.timing import tick_text


class CycleResult(Result):
    """`instance` and `schedule` are made on first use, and raise InputError if the cycle is too long to list.

    The status keeps its meaning: streams that fit are `feasible`, or `optimal` if no cycle's last block ends sooner.
    """

    _request: Request
    _timetable: Timetable | None

    @classmethod
    def of(
        cls, request: Request, problem: Problem, timetable: Timetable | None, proof: str, algorithm: str, seconds: float
    ) -> "CycleResult":
        """With neither a timetable nor a `proof` that there is none, the status is unknown."""
        result = cls.__new__(cls)
        vars(result).update(_request=request, _timetable=timetable)
        bound, reason = _soonest_end(problem)
        status: Status = "infeasible" if proof else "unknown"
        if timetable is not None:
            status = "optimal" if result.makespan == bound else "feasible"
        vars(result).update(
            status=status,
            lower_bound=bound,
            algorithm=algorithm,
            proof=proof or reason,
            seconds=seconds,
            splitting=request.splitting,
            tick=tick_text(problem.tick, min(request.durations)),
        )
        return result

    @cached_property
    def packets(self) -> Messages:
        return listing.packets_of(self._request, Tick.parse(str(self.tick)).seconds)

    @cached_property
    def instance(self) -> Instance:
        stated = [stream.first_release for stream in self._request.streams]
        offsets = stated if self._timetable is None else self._timetable.offsets
        return listing.instance_of(self._request, self.packets, str(self.tick), offsets)

    @cached_property
    def schedule(self) -> Schedule | None:
        return None if self._timetable is None else listing.schedule_of(self._request, self.instance, self._timetable)

    @cached_property
    def makespan(self) -> int | None:
        if "schedule" in vars(self):  # as after `dataclasses.replace`
            return super().makespan
        if self._timetable is None:
            return None
        counts, tick = self._request.packet_counts, self._timetable.tick
        periods = [period // tick for period in self._request.periods]
        return max(
            slot.end + (counts[slot.stream] - slot.stride) * periods[slot.stream] for slot in self._timetable.slots
        )


def _soonest_end(problem: Problem) -> tuple[int, str]:
    last = max(problem.flows, key=lambda flow: (flow.release or 0) - flow.period + flow.duration)
    fullest = max(problem.resources, key=problem.work)
    return max(
        (
            (last.release or 0) + problem.cycle - last.period + last.duration,
            f"the cycle's last packet of stream {printable(last.name)} cannot end sooner",
        ),
        (problem.work(fullest), f"{fullest.name} is busy for that long in a cycle"),
    )
