"""Seeded families of instances.

Published results name an instance by family, size and seed alone, so no draw here may change, nor their order.
"""

from collections.abc import Callable, Iterable, Iterator
from random import Random
from typing import NamedTuple

from blockshop.instances.draft import Draft, assemble, seeded
from blockshop.instances.planted import plant
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.model.text import listing
from blockshop.model.validation import MAX_OPERATIONS

_FRAME_SIZES = [64] * 7 + [594] * 4 + [1518]
_LUCK = 1.005  # a draw of millions of operations never falls so far short of what is expected
_SAMPLE = 10_000  # machines, whose jobs tell how many all of them will take
_WINDOWS_TUNING = 100
_WINDOWS_SLACK = 2346  # three mean durations


def generate(family: str, jobs: int, machines: int, seed: int = 0) -> Instance:
    """The instance of one of `FAMILIES` with this size and seed: the same on every machine and in every release.

    Where the machines choose their jobs, a job that none chose is left out, so there may be fewer than `jobs`.
    """
    if family not in _RECIPES:
        raise InputError(f"there is no family {family!r}; choose from {listing(FAMILIES, most=len(FAMILIES))}")
    draw, widest, tuning = _RECIPES[family]
    random = seeded(family, jobs, machines, seed, widest)
    if widest is not None:
        _check_size(int(jobs) * (1 + min(int(machines), widest)) / 2)
    return assemble(draw(jobs, machines, random), machines, tuning)


def _check_size(expected: float) -> None:
    """Refuse, before it is drawn, an instance that will turn out to have too many operations."""
    if expected > _LUCK * MAX_OPERATIONS:
        raise InputError(f"about {round(expected, -4):,.0f} operations are too many: the limit is {MAX_OPERATIONS:,}")


def _uniform(jobs: int, machines: int, random: Random) -> Iterator[Draft]:
    for _ in range(jobs):
        yield Draft(random.randint(1, 99), _some_machines(machines, machines, random))


def _ethernet(jobs: int, machines: int, random: Random) -> Iterator[Draft]:
    for _ in range(jobs):
        size = random.choice(_FRAME_SIZES) if random.random() < 0.7 else random.randint(64, 1518)
        yield Draft(size, _some_machines(machines, 8, random))


def _level(jobs: int, machines: int, random: Random) -> list[Draft]:
    durations = [random.randint(10, 99) for _ in range(jobs)]
    return _fill(durations, machines, sum(durations) // 2, random, tries=4)


def _tight(jobs: int, machines: int, random: Random) -> list[Draft]:
    return _fill([random.randint(100, 450) for _ in range(jobs)], machines, 1200, random, tries=6)


def _heavy(jobs: int, machines: int, random: Random) -> list[Draft]:
    durations = [int(10 ** random.uniform(1, 4)) for _ in range(jobs)]
    return _fill(durations, machines, max(sum(durations) // 3, *durations), random, tries=4)


def _released(jobs: int, machines: int, random: Random) -> list[Draft]:
    drafts = _level(jobs, machines, random)
    horizon = sum(draft.duration for draft in drafts) // 2
    for draft in drafts:
        draft.release = random.randint(0, horizon * 6 // 10)
    return drafts


def _senders(jobs: int, machines: int, random: Random) -> Iterator[Draft]:
    senders = machines + machines // 2
    for _ in range(jobs):
        yield Draft(random.randint(10, 99), _some_machines(machines, 4, random), source=random.randrange(senders))


def _crowded(jobs: int, machines: int, random: Random) -> Iterator[Draft]:
    senders = max(2, machines // 2)
    for job in range(jobs):
        yield Draft(random.randint(10, 99), _some_machines(machines, 4, random), source=job % senders)


def _busy(jobs: int, machines: int, random: Random) -> Iterator[Draft]:
    for _ in range(jobs):
        yield Draft(random.randint(64, 1500), _some_machines(machines, 3, random), source=random.randrange(3))


def _windows(jobs: int, machines: int, random: Random) -> list[Draft]:
    """Lay out a schedule with little idle time, and widen each job's slot in it to a window."""
    machine_free, sender_ready, drafts = [0] * machines, [0] * (2 * machines), []
    for _ in range(jobs):
        width, duration = min(random.randint(1, 3), machines), random.randint(64, 1500)
        emptiest = sorted(range(machines), key=machine_free.__getitem__)
        chosen = [emptiest[0], *random.sample(emptiest[1 : width + 1], width - 1)]
        soonest = max(*(machine_free[machine] for machine in chosen), min(sender_ready))
        sender = random.choice([sender for sender, ready in enumerate(sender_ready) if ready <= soonest])
        start = max(sender_ready[sender], *(machine_free[machine] for machine in chosen))
        start += random.randint(0, duration // 16)
        end = start + duration
        sender_ready[sender] = end + _WINDOWS_TUNING
        for machine in chosen:
            machine_free[machine] = end
        release = max(0, start - random.randint(0, _WINDOWS_SLACK))
        drafts.append(Draft(duration, chosen, release, sender, end + random.randint(0, _WINDOWS_SLACK)))
    random.shuffle(drafts)
    return drafts


def _some_machines(machines: int, most: int, random: Random) -> list[int]:
    return random.sample(range(machines), random.randint(1, min(machines, most)))


def _fill(durations: list[int], machines: int, capacity: int, random: Random, *, tries: int) -> list[Draft]:
    """Give each machine the fullest of so many random sets of jobs that fit in `capacity`."""

    def packing() -> tuple[int, list[int]]:
        load, chosen = 0, []
        for job in random.sample(range(len(durations)), len(durations)):
            if load + durations[job] <= capacity:
                load += durations[job]
                chosen.append(job)
        return load, chosen

    drafts = [Draft(duration) for duration in durations]
    for machine in range(machines):
        if machine == _SAMPLE:
            _check_size(sum(len(draft.machines) for draft in drafts) * machines / _SAMPLE)
        _, fullest = max((packing() for _ in range(tries)), key=lambda packed: packed[0])
        for job in fullest:
            drafts[job].machines.append(machine)
    return drafts


class _Recipe(NamedTuple):
    draw: Callable[[int, int, Random], Iterable[Draft]]
    widest: int | None = None  # how many machines a job may choose; None where the machines choose their jobs
    tuning: int = 0


_RECIPES = {
    "uniform": _Recipe(_uniform, widest=MAX_OPERATIONS),
    "ethernet": _Recipe(_ethernet, widest=8),
    "level": _Recipe(_level),
    "tight": _Recipe(_tight),
    "heavy": _Recipe(_heavy),
    "released": _Recipe(_released),
    "senders": _Recipe(_senders, widest=4),
    "crowded": _Recipe(_crowded, widest=4),
    "tuned": _Recipe(_senders, widest=4, tuning=25),
    "planted": _Recipe(lambda jobs, machines, random: plant(jobs, machines, random)[0]),
    "busy": _Recipe(_busy, widest=3, tuning=1000),
    "windows": _Recipe(_windows, widest=3, tuning=_WINDOWS_TUNING),
}
FAMILIES = tuple(_RECIPES)
