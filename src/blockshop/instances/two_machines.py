"""Theorem 4.3 and Note 2: with releases, or with deadlines, two machines are NP-hard in the strong sense.

Releases pin the jobs of M2 in place, and with them a wall of length 2E on M1 in every period of 3E. The numbers
are simple jobs on M1, and must fill the holes between the walls. Deadlines give the mirror image.
"""

from collections.abc import Iterable, Sequence
from math import gcd

from blockshop.instances.multiset import positions, positive_numbers
from blockshop.instances.reduction import Reduction, Starts
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance, Job


class ThreePartitionReduction(Reduction[Sequence[Sequence[int]]]):
    """3-PARTITION: do the `numbers` fall into triples of equal sum? A witness lists those triples.

    The proof needs a whole sum E, and every number strictly between E/4 and E/2 so that a hole holds just three.
    Other numbers are first scaled and raised, all alike, which changes no answer. With `deadlines`, every job is
    due by the load, so a no is an infeasible instance.
    """

    def __init__(self, numbers: Iterable[int], *, deadlines: bool = False) -> None:
        self.numbers = positive_numbers(numbers)
        if len(self.numbers) % 3:
            raise InputError(f"{len(self.numbers)} numbers cannot be divided into triples")
        self._triples, self._deadlines = len(self.numbers) // 3, deadlines
        sizes = _between_quarter_and_half(self.numbers)
        hole = self._hole = sum(sizes) // self._triples
        self._load = 3 * hole * self._triples
        self._items = [self._job(f"e{place}", size, ["M1"], 0) for place, size in enumerate(sizes, 1)]
        self._frame = [
            job
            for period in range(self._triples)
            for job in (
                self._job(f"wall{period + 1}", 2 * hole, ["M1", "M2"], 3 * period * hole),
                self._job(f"spacer{period + 1}", hole, ["M2"], (3 * period + 2) * hole),
            )
        ]
        self.instance = Instance(self._frame + self._items, ["M1", "M2"])

    def _job(self, name: str, duration: int, machines: list[str], release: int) -> Job:
        if self._deadlines:
            return Job(name, duration, machines, deadline=self._load - release)
        return Job(name, duration, machines, release=release)

    def _lay_out(self, witness: Sequence[Sequence[int]]) -> Starts:
        self._check(witness)
        starts = {
            (job.id, machine): job.release if job.deadline is None else job.deadline - job.duration
            for job in self._frame
            for machine in job.machines
        }
        now = 0 if self._deadlines else 2 * self._hole
        for count, position in enumerate(positions((n for triple in witness for n in triple), self.numbers), 1):
            starts[self._items[position].id, "M1"] = now
            now += self._items[position].duration + (0 if count % 3 else 2 * self._hole)
        return starts

    def _read(self, starts: Starts) -> tuple[tuple[int, ...], ...]:
        triples: list[list[int]] = [[] for _ in range(self._triples)]
        for number, job in zip(self.numbers, self._items, strict=True):
            triples[starts[job.id, "M1"] // (3 * self._hole)].append(number)
        return tuple(map(tuple, triples))

    def _check(self, witness: Sequence[Sequence[int]]) -> None:
        if len(witness) != self._triples or any(len(triple) != 3 for triple in witness):
            raise InputError(f"the witness must divide all {len(self.numbers)} numbers into triples")
        for triple in witness:
            if sum(triple) * self._triples != sum(self.numbers):
                raise InputError(
                    f"the witness has {' + '.join(map(str, triple))} = {sum(triple)}, "
                    f"but {self._triples} such triples would not add up to {sum(self.numbers)}"
                )


def _between_quarter_and_half(numbers: tuple[int, ...]) -> list[int]:
    triples = len(numbers) // 3
    scale = triples // gcd(sum(numbers), triples)
    target = scale * sum(numbers) // triples
    # Adding c to each number adds 3c to the target; solve 4(least + c) > target + 3c > 2(most + c).
    shift = max(0, target - 4 * scale * min(numbers) + 1, 2 * scale * max(numbers) - target + 1)
    return [scale * number + shift for number in numbers]
