"""The seven rules as a CP-SAT model. It is exact: its solutions are the valid schedules."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, product

from ortools.sat.python import cp_model

from blockshop.model.arrays import Ints
from blockshop.model.instance import Instance
from blockshop.model.schedule import Splitting


class Model:
    """A model whose makespan lies from `least` to `most`. Iterate over `build` to fill it."""

    def __init__(self, instance: Instance, splitting: Splitting, least: int, most: int) -> None:
        self.instance, self.splitting, self.most = instance, splitting, most
        self.model = cp_model.CpModel()
        self.makespan = self.model.new_int_var(least, most, "")
        self.starts: list[cp_model.IntVar] = []
        self._duration: list[int] = instance.duration.tolist()
        self._start_on: list[dict[int, cp_model.IntVar]] = []
        self._joined: dict[tuple[int, int, int], cp_model.LiteralT] = {}

    def build(self) -> Iterator[None]:
        """Add the constraints, pausing often so that the caller can watch the clock."""
        on_machine: dict[int, list[cp_model.IntervalVar]] = defaultdict(list)
        on_transmitter: dict[int, list[int]] = defaultdict(list)
        for job, transmitter in enumerate(self.instance.transmitter.tolist()):
            self._add_job(job)
            on_transmitter[transmitter].append(job)
            for machine, start in self._start_on[job].items():
                on_machine[machine].append(self.model.new_fixed_size_interval_var(start, self._duration[job], ""))
            yield
        for intervals in on_machine.values():
            self.model.add_no_overlap(intervals)
        for machine in on_machine if self.instance.switching else ():
            yield from self._add_switching(machine)
        for jobs in on_transmitter.values():
            yield from self._add_transmitter(jobs)
        self.model.minimize(self.makespan)

    def hint(self, starts: Ints) -> None:
        for variable, start in dict(zip(self.starts, starts.tolist(), strict=True)).items():
            self.model.add_hint(variable, start)

    def _add_job(self, job: int) -> None:
        instance, duration = self.instance, self._duration[job]
        release, due = int(instance.release[job]), min(self.most, int(instance.deadline[job]))
        machines = instance.operation_machine[instance.first_operation[job] : instance.first_operation[job + 1]]
        starts = []
        for _ in range(1 if self.splitting == "none" else len(machines)):
            starts.append(self.model.new_int_var(release, max(release, due - duration), ""))
            self.model.add(starts[-1] + duration <= self.makespan)
        if release + duration > due:
            self.model.add(False)
        starts *= len(machines) // len(starts)
        self.starts += starts
        self._start_on.append(dict(zip(machines.tolist(), starts, strict=True)))
        if instance.lasers is not None and instance.lasers < len(machines):
            self._add_lasers(job, instance.lasers)

    def _add_lasers(self, job: int, lasers: int) -> None:
        machines = list(self._start_on[job])
        for machine in machines:
            self.model.add(sum(self._together(job, machine, other) for other in machines) <= lasers)

    def _add_switching(self, machine: int) -> Iterator[None]:
        """Any two of the machine's jobs that have different transmitters are a switching time apart."""
        instance = self.instance
        jobs = instance.operation_job[instance.operation_machine == machine].tolist()
        sender = dict(zip(jobs, instance.transmitter[jobs].tolist(), strict=True))
        longest = set({sender[job]: job for job in sorted(jobs, key=self._duration.__getitem__)}.values())
        # One job of each transmitter can carry its pause with it, which CP-SAT reasons about far better than pairs.
        self.model.add_no_overlap(
            self.model.new_fixed_size_interval_var(
                self._start_on[job][machine], self._duration[job] + instance.switching, ""
            )
            for job in sorted(longest)
        )
        for job, other in combinations(jobs, 2):
            if sender[job] != sender[other] and not {job, other} <= longest:
                lag = self._start_on[other][machine] - self._start_on[job][machine]
                self.model.add_linear_expression_in_domain(lag, self._apart(job, other, instance.switching))
                yield

    def _apart(self, job: int, other: int, pause: int) -> cp_model.Domain:
        """How long after a block of `job` one of `other` may start, with `pause` between them."""
        before, after = self._duration[job] + pause, self._duration[other] + pause
        reach = max(self.most, before, after)
        return cp_model.Domain.from_intervals([[-reach, -after], [before, reach]])

    def _add_transmitter(self, jobs: list[int]) -> Iterator[None]:
        tuning, blocks = self.instance.tuning, []
        if len(jobs) == 1 and self.splitting == "free":
            apart = self._duration[jobs[0]] + tuning
            reach = max(apart, self.most)
            together_or_apart = cp_model.Domain.from_intervals([[-reach, -apart], [0, 0], [apart, reach]])
            for one, other in combinations(self._start_on[jobs[0]].values(), 2):
                self.model.add_linear_expression_in_domain(one - other, together_or_apart)
            yield
            return
        for job in jobs:
            blocks += self._blocks(job, self._duration[job])
            if tuning:
                self.model.add_no_overlap(self._blocks(job, self._duration[job] + tuning))
            yield
        self.model.add_no_overlap(blocks)
        for job, other_job in combinations(jobs if tuning else [], 2):
            self._add_retuning(job, other_job)
            yield

    def _blocks(self, job: int, length: int) -> list[cp_model.IntervalVar]:
        """One interval for each block of the job: an operation's, unless it joins an earlier machine's."""
        machines, blocks = self._leaders(job), []
        for position, machine in enumerate(machines):
            start = self._start_on[job][machine]
            if position == 0 or self.splitting != "free":
                blocks.append(self.model.new_fixed_size_interval_var(start, length, ""))
                continue
            leads = self.model.new_bool_var("")
            joins = [self._together(job, earlier, machine) for earlier in machines[:position]]
            self.model.add_bool_or([leads, *joins])
            for joined in joins:
                self.model.add_implication(joined, ~leads)
            blocks.append(self.model.new_optional_fixed_size_interval_var(start, length, leads, ""))
        return blocks

    def _leaders(self, job: int) -> list[int]:
        """The machines on which a block of the job may begin."""
        return sorted(self._start_on[job])[: 1 if self.splitting == "none" else None]

    def _together(self, job: int, machine: int, other: int) -> cp_model.LiteralT:
        """Whether the job's block on `machine` also runs on `other`."""
        starts = self._start_on[job]
        if other == machine or other not in starts or self.splitting != "free":
            return other == machine or (other in starts and self.splitting == "none")
        key = job, min(machine, other), max(machine, other)
        if key not in self._joined:
            joined = self._joined[key] = self.model.new_bool_var("")
            self.model.add(starts[machine] == starts[other]).only_enforce_if(joined)
            self.model.add(starts[machine] != starts[other]).only_enforce_if(~joined)
        return self._joined[key]

    def _add_retuning(self, job: int, other_job: int) -> None:
        """Any two blocks of these jobs are a tuning time apart, or have the same machines."""
        mine, theirs = self._start_on[job], self._start_on[other_job]
        apart = self._apart(job, other_job, self.instance.tuning)
        for machine, other in product(self._leaders(job), self._leaders(other_job)):
            parted = self.model.add_linear_expression_in_domain(theirs[other] - mine[machine], apart)
            if machine in theirs and other in mine:
                alike = self.model.new_bool_var("")
                parted.only_enforce_if(~alike)
                for third in sorted(mine.keys() | theirs.keys()):
                    here, there = self._together(job, machine, third), self._together(other_job, other, third)
                    self.model.add(here == there).only_enforce_if(alike)
