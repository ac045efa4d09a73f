"""Beyond the paper: deciding whether five machines have a normal schedule is NP-complete (Theorem B, docs/beyond.md).

Eight basic jobs fill four machines to 77 units and leave 2 on the fifth. However they are arranged, a hole of exactly
1 lies between F and E on M5, so tiny jobs that add up to 2 fit only if some of them add up to 1.
"""

from collections.abc import Iterable, Sequence

from blockshop.instances.multiset import positions_of_share, positive_numbers
from blockshop.instances.reduction import Reduction, Starts
from blockshop.instances.sequences import Piece, Sequences, instance_of, starts_of

_DURATIONS = {"A": 10, "B": 8, "C": 35, "D": 30, "E": 24, "F": 39, "G": 12, "H": 13}
_FULL_MACHINES = {"M1": "ADEH", "M2": "BEAC", "M3": "FBD", "M4": "CGD"}  # each in an order that is normal


class FiveMachineReduction(Reduction[Sequence[int]]):
    """PARTITION: do some of the `numbers` add up to half of their total? A witness lists those numbers.

    A unit of the proof is half of the total. If the total is odd the answer is no, and doubling the numbers first
    keeps it so.
    """

    def __init__(self, numbers: Iterable[int]) -> None:
        self.numbers = positive_numbers(numbers)
        scale = 2 if sum(self.numbers) % 2 else 1
        self._unit = scale * sum(self.numbers) // 2
        self._tiny = [(f"t{place}", scale * number) for place, number in enumerate(self.numbers, 1)]
        self.instance = instance_of(self._sequences(chosen=set()))

    def _sequences(self, chosen: set[int]) -> Sequences:
        """Every machine with its jobs. Their order is a normal schedule if the `chosen` positions are a witness."""
        for machine, jobs in _FULL_MACHINES.items():
            yield machine, self._basic(jobs)
        half = [job for position, job in enumerate(self._tiny) if position in chosen]
        rest = [job for position, job in enumerate(self._tiny) if position not in chosen]
        yield "M5", self._basic("F") + half + self._basic("E") + rest + self._basic("G")

    def _basic(self, jobs: str) -> list[Piece]:
        return [(job, _DURATIONS[job] * self._unit) for job in jobs]

    def _lay_out(self, witness: Sequence[int]) -> Starts:
        return starts_of(self._sequences(set(positions_of_share(witness, self.numbers, 1, 2, "half"))))

    def _read(self, starts: Starts) -> tuple[int, ...]:
        after, before = sorted(starts[job, "M5"] for job in "FE")
        tiny = zip(self.numbers, self._tiny, strict=True)
        return tuple(number for number, (job, _) in tiny if after < starts[job, "M5"] < before)
