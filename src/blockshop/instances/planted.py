"""Instances with a known optimum: a schedule with hardly any idle time is drawn first, and its times are hidden."""

from collections import defaultdict, deque
from random import Random

import numpy as np

from blockshop.instances.draft import Draft, assemble, seeded
from blockshop.model.result import verified_schedule
from blockshop.model.schedule import Schedule

_TRIES = 40
_CHANCE_TO_JOIN = 0.5


def planted_schedule(jobs: int, machines: int, seed: int = 0) -> Schedule:
    """The normal schedule that is hidden in `generate("planted", jobs, machines, seed)`."""
    drafts, starts = plant(jobs, machines, seeded("planted", jobs, machines, seed))
    return verified_schedule(assemble(drafts, machines), np.array(starts, dtype=np.int64), "the planted family")


def plant(jobs: int, machines: int, random: Random) -> tuple[list[Draft], list[int]]:
    """The jobs, and the start of each of their operations in turn.

    The first machine runs half of the jobs back to back, which sets the load. Each other machine is filled as far
    as it can be within that time, around the blocks placed so far.
    """
    drafts = [Draft(random.randint(10, 99)) for _ in range(jobs)]
    layout = _Layout([draft.duration for draft in drafts], random)
    first = random.sample(range(jobs), (jobs + 1) // 2)
    load = layout.length(first)
    starts: list[list[int]] = [[] for _ in drafts]
    for machine in range(machines):
        for job, start in layout.add_machine(layout.fullest_sequence(load) if machine else first):
            drafts[job].machines.append(machine)
            starts[job].append(start)
    return drafts, [start for times in starts for start in times]


class _Layout:
    """The machines filled so far. Each runs a sequence of jobs back to back from time 0."""

    def __init__(self, durations: list[int], random: Random) -> None:
        self._durations, self._random = durations, random
        self._starts_of: list[set[int]] = [set() for _ in durations]
        self._jobs_at: dict[int, list[int]] = defaultdict(list)
        self._job_sets: set[frozenset[int]] = set()

    def length(self, sequence: list[int]) -> int:
        return sum(self._durations[job] for job in sequence)

    def add_machine(self, sequence: list[int]) -> list[tuple[int, int]]:
        """Place the jobs, and return each with its start."""
        placed, now = [], 0
        for job in sequence:
            if now not in self._starts_of[job]:
                self._starts_of[job].add(now)
                self._jobs_at[now].append(job)
            placed.append((job, now))
            now += self._durations[job]
        self._job_sets.add(frozenset(sequence))
        return placed

    def fullest_sequence(self, load: int) -> list[int]:
        """Regrow a sequence from random points until it is full. A twin of another machine would add no difficulty."""

        def merit(sequence: list[int]) -> tuple[bool, int]:
            return frozenset(sequence) not in self._job_sets, self.length(sequence)

        best = self._grown([], load)
        for _ in range(_TRIES):
            if merit(best) == (True, load):
                break
            best = max(self._grown(best[: self._random.randrange(len(best) or 1)], load), best, key=merit)
        return best

    def _grown(self, beginning: list[int], load: int) -> list[int]:
        """Add random jobs until none fits. Each joins one of its blocks, or is clear of them all."""
        sequence, now, refused = dict.fromkeys(beginning), self.length(beginning), 0
        waiting = deque(self._random.sample(range(len(self._durations)), len(self._durations)))
        while refused < len(waiting):
            joinable = [job for job in self._jobs_at.get(now, ()) if job not in sequence]
            joins = joinable and self._random.random() < _CHANCE_TO_JOIN
            job = self._random.choice(joinable) if joins else waiting.popleft()
            if job in sequence:
                continue
            if now + self._durations[job] <= load and self._is_free(job, now):
                sequence[job], refused = None, 0
                now += self._durations[job]
            else:
                waiting.append(job)
                refused += 1
        return list(sequence)

    def _is_free(self, job: int, start: int) -> bool:
        return not any(0 < abs(start - other) < self._durations[job] for other in self._starts_of[job])
