"""Theorem 4.2: deciding whether six machines have a normal schedule is NP-complete.

Eight basic jobs fill five machines to 100 units and leave 9 on the sixth. However they are arranged, the idle
time on M6 falls apart into 3 and 6, so tiny jobs that add up to 9 fit only if some of them add up to 6.
"""

from collections.abc import Iterable, Sequence
from itertools import combinations
from math import gcd

from blockshop.instances.multiset import positions_of_share, positive_numbers
from blockshop.instances.reduction import Reduction, Starts
from blockshop.model.instance import Instance, Job

_MACHINES = ("M1", "M2", "M3", "M4", "M5", "M6")
# Each basic job's duration, and its start on each of its machines in the first case of the proof.
_BASIC_JOBS = {
    "b1": (70, {"M1": 0, "M2": 0}),
    "b2": (73, {"M3": 27, "M4": 27}),
    "b3": (67, {"M5": 33, "M6": 33}),
    "m1": (17, {"M1": 70, "M3": 0, "M6": 0}),
    "m2": (20, {"M2": 70, "M4": 0, "M5": 0}),
    "s1": (13, {"M1": 87, "M5": 20}),
    "s2": (10, {"M2": 90, "M3": 17}),
    "s3": (7, {"M4": 20, "M6": 20}),
}
_HOLE_OF_THREE, _HOLE_OF_SIX = 17, 27


class PartitionMReduction(Reduction[Sequence[int]]):
    """PARTITIONM: do some of the `numbers` add up to two thirds of their total? A witness lists those numbers.

    The total is 9E, and a unit of the proof is E ticks. If E would not be whole, the numbers are scaled up first.
    """

    def __init__(self, numbers: Iterable[int]) -> None:
        self.numbers = positive_numbers(numbers)
        scale = 9 // gcd(sum(self.numbers), 9)
        self._unit = scale * sum(self.numbers) // 9
        self._tiny = [Job(f"t{place}", scale * number, "M6") for place, number in enumerate(self.numbers, 1)]
        basic = [Job(name, duration * self._unit, starts) for name, (duration, starts) in _BASIC_JOBS.items()]
        self.instance = Instance(basic + self._tiny, _MACHINES)

    def _lay_out(self, witness: Sequence[int]) -> Starts:
        chosen = set(positions_of_share(witness, self.numbers, 2, 3, "two thirds"))
        starts = {
            (name, machine): start * self._unit
            for name, (_, layout) in _BASIC_JOBS.items()
            for machine, start in layout.items()
        }
        filled_to = {True: _HOLE_OF_SIX * self._unit, False: _HOLE_OF_THREE * self._unit}
        for position, job in enumerate(self._tiny):
            starts[job.id, "M6"] = filled_to[position in chosen]
            filled_to[position in chosen] += job.duration
        return starts

    def _read(self, starts: Starts) -> tuple[int, ...]:
        # Three basic jobs cut M6 into four holes, and in every case of the proof some of those add up to 6.
        hole = [sum(starts[name, "M6"] < starts[job.id, "M6"] for name in ("b3", "m1", "s3")) for job in self._tiny]
        subsets = (
            tuple(number for number, place in zip(self.numbers, hole, strict=True) if place in holes)
            for count in (1, 2, 3)
            for holes in combinations(range(4), count)
        )
        return next(subset for subset in subsets if 3 * sum(subset) == 2 * sum(self.numbers))


class PartitionReduction(Reduction[Sequence[int]]):
    """PARTITION: do some of the `numbers` add up to half of their total? A witness lists those numbers.

    With a total of 2E, the extra numbers 5E and 2E make this `partitionm`: a sum of 6E needs 5E and cannot have
    2E. If the total is odd the answer is no, and doubling the numbers first keeps it so.
    """

    def __init__(self, numbers: Iterable[int]) -> None:
        self.numbers = positive_numbers(numbers)
        scale = 2 if sum(self.numbers) % 2 else 1
        self._half = scale * sum(self.numbers) // 2
        scaled = [scale * number for number in self.numbers]
        self.partitionm = PartitionMReduction([*scaled, 5 * self._half, 2 * self._half])
        self.instance = self.partitionm.instance

    def _lay_out(self, witness: Sequence[int]) -> Starts:
        chosen = [self.numbers[position] for position in positions_of_share(witness, self.numbers, 1, 2, "half")]
        return self.partitionm._lay_out([*chosen, 5 * self._half])

    def _read(self, starts: Starts) -> tuple[int, ...]:
        return tuple(number for number in self.partitionm._read(starts) if number != 5 * self._half)
