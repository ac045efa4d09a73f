"""A cycle as a CP-SAT model: a lag for each operation, and Korst's rule for each pair that may meet."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np
from ortools.sat.python.cp_model import CpModel, CpSolver, IntVar, LiteralT

from blockshop.network.cycle.problem import Flow, Lags, Problem

_MOST_INTERVALS = 500


class _Operation(NamedTuple):
    """It starts at `origin + lag`, with a lag from `least` to `most`, and again after every `length`."""

    flow: Flow
    copy: int
    machine: int
    origin: int
    length: int
    lag: IntVar
    least: int
    most: int


class CycleModel:
    """It has a solution exactly if the flows fit with patterns of so many `copies` each."""

    def __init__(self, problem: Problem, copies: Sequence[int]) -> None:
        self.model, self._problem, self._copies = CpModel(), problem, copies
        self._lags: list[list[list[IntVar]]] = []
        self._packets: list[dict[int, _Operation]] = []  # each copy's operations, by machine
        self._together = cache(self._new_together)

    def build(self) -> Iterator[None]:
        """Yields often, so that the caller may give up."""
        for flow, copies in zip(self._problem.flows, self._copies, strict=True):
            self._add_flow(flow, copies)
            yield
        on, by = defaultdict(list), defaultdict(list)
        for packet in self._packets:
            self._limit_lasers(packet)
            for place, operation in enumerate(packet.values()):
                on[operation.machine].append(operation)
                if not (place and self._problem.whole):
                    by[operation.flow.transmitter].append(operation)
        for operations in on.values():
            self._add_no_overlap(operations)
            for one, other in combinations(operations, 2):
                if one.flow.transmitter != other.flow.transmitter:
                    self._keep_apart(one, other, self._problem.switching)
                    yield
        for operations in by.values():
            self._add_no_overlap(list({operation.copy: operation for operation in operations}.values()))
            for one, other in combinations(operations, 2):
                self._share_transmitter(one, other)
                yield

    def placement(self, solver: CpSolver) -> list[Lags]:
        return [np.array([[solver.value(lag) for lag in row] for row in rows], np.int64) for rows in self._lags]

    def _add_flow(self, flow: Flow, copies: int) -> None:
        model, length, fanout = self.model, copies * flow.period, len(flow.machines)
        # A flow without jitter gains nothing by waiting a whole period. With jitter, the lags on one machine differ by
        # less than the pattern's length, and machines that share no block can be brought forward by that length.
        slack = min(flow.slack, length - 1 if copies == 1 else (fanout + 1) * length)
        most = slack if flow.release is not None else slack + flow.period - 1
        rows = []
        for number in range(copies):
            ranges = (
                [(0, most)] * fanout if flow.pinned is None else [(lag, lag) for lag in flow.pinned[number].tolist()]
            )
            row = [model.new_int_var(low, high, "") for low, high in ranges[: 1 if self._problem.whole else fanout]]
            row *= fanout // len(row)
            origin, copy = (flow.release or 0) % length + number * flow.period, len(self._packets)
            operations = zip(flow.machines, row, ranges, strict=True)
            self._packets.append({m: _Operation(flow, copy, m, origin, length, lag, *r) for m, lag, r in operations})
            rows.append(row)
        self._lags.append(rows)
        if flow.pinned is not None:
            return
        if flow.release is None:
            self._within([lag for row in rows for lag in row], slack, flow.period - 1)
        for column in zip(*rows, strict=True) if copies > 1 else ():
            if flow.jitter < slack:
                self._within(column, flow.jitter, most)
            for lag, following in zip(column, [*column[1:], column[0]], strict=True):
                model.add(lag + flow.duration <= following + flow.period)

    def _within(self, lags: Sequence[IntVar], spread: int, latest: int) -> None:
        least = self.model.new_int_var(0, latest, "")
        for lag in lags:
            self.model.add_linear_constraint(lag - least, 0, spread)

    def _limit_lasers(self, packet: dict[int, _Operation]) -> None:
        for one in packet.values() if 1 < self._problem.lasers < len(packet) else ():
            self.model.add(sum(self._joins(one, machine) for machine in packet) <= self._problem.lasers)

    def _share_transmitter(self, one: _Operation, other: _Operation) -> None:
        tuning = self._problem.tuning
        if one.copy == other.copy:
            self._keep_apart(one, other, tuning, unless=self._joins(one, other.machine))
        elif tuning and self._may_meet(one, other, tuning):
            alike = self._alike(one, other)
            self._keep_apart(one, other, tuning, unless=alike)
            if alike is not False:
                self._keep_apart(one, other, 0)
        elif not tuning:
            self._keep_apart(one, other, 0)

    def _alike(self, one: _Operation, other: _Operation) -> LiteralT:
        """A literal that is true only if the blocks of two operations have the same machines."""
        ours, theirs = self._packets[one.copy].keys(), self._packets[other.copy].keys()
        if self._problem.whole:
            return ours == theirs
        if one.machine not in theirs or other.machine not in ours:
            return False
        alike = self.model.new_bool_var("")
        for machine in ours | theirs:
            self.model.add(self._joins(one, machine) == self._joins(other, machine)).only_enforce_if(alike)
        return alike

    def _joins(self, operation: _Operation, machine: int) -> IntVar | bool:
        """Whether an operation's block has this machine."""
        if machine == operation.machine or machine not in self._packets[operation.copy] or self._problem.lasers == 1:
            return machine == operation.machine
        return self._together(operation.copy, *sorted((machine, operation.machine)))

    def _new_together(self, copy: int, machine: int, other: int) -> IntVar:
        together, packet = self.model.new_bool_var(""), self._packets[copy]
        self.model.add(packet[machine].lag == packet[other].lag).only_enforce_if(together)
        return together

    def _may_meet(self, one: _Operation, other: _Operation, pause: int) -> bool:
        step, low, high = _differences(one, other)
        return (low - one.flow.duration - pause) % step + high - low > step - _room(one, other, pause)

    def _keep_apart(self, one: _Operation, other: _Operation, pause: int, unless: LiteralT = False) -> None:
        if unless is True or not self._may_meet(one, other, pause):
            return
        step, low, high = _differences(one, other)
        first, last = one.flow.duration + pause, step - other.flow.duration - pause
        fewest, most = -((last - low) // step), (high - first) // step
        if first > last or fewest > most:
            self.model.add_bool_or([unless])
            return
        laps = self.model.new_int_var(fewest, most, "")
        difference = other.lag - one.lag + (other.origin - one.origin) - step * laps
        apart = self.model.add_linear_constraint(difference, first, last)
        if unless is not False:
            apart.only_enforce_if(~unless)

    def _add_no_overlap(self, operations: list[_Operation]) -> None:
        """It follows from the pairs, but lets the solver reason about load."""
        span = math.lcm(*(operation.length for operation in operations))
        laps = [
            range(-((one.origin + one.most) // one.length), (span - one.origin - one.least) // one.length + 1)
            for one in operations
        ]
        if len(operations) > 2 and sum(lap.stop - lap.start for lap in laps) <= _MOST_INTERVALS:
            self.model.add_no_overlap(
                self.model.new_fixed_size_interval_var(one.lag + one.origin + lap * one.length, one.flow.duration, "")
                for one, its_laps in zip(operations, laps, strict=True)
                for lap in its_laps
            )


def _differences(one: _Operation, other: _Operation) -> tuple[int, int, int]:
    """The gcd of their lengths, and the least and most by which the second can start after the first."""
    apart = other.origin - one.origin
    return math.gcd(one.length, other.length), apart + other.least - one.most, apart + other.most - one.least


def _room(one: _Operation, other: _Operation, pause: int) -> int:
    return one.flow.duration + other.flow.duration + 2 * pause
