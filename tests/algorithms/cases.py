"""Instances for the tests of the paper's algorithms."""

import random

from hypothesis import strategies as st

from blockshop import Instance, Job


def instance_of(jobs, machines=None, **options):
    """The instance of these (duration, machine numbers) pairs."""
    made = [Job(f"J{n + 1}", duration, [f"M{m}" for m in used]) for n, (duration, used) in enumerate(jobs)]
    return Instance(made, None if machines is None else [f"M{m}" for m in range(machines)], **options)


def starts_of(result):
    """The start of each (job, machine)."""
    return {(block.job, machine): block.start for block in result.schedule.blocks for machine in block.machines}


def longest_job(instance):
    return max(job.duration * len(job.machines) for job in instance.jobs)


any_durations = st.sampled_from([3, 30, 10_000, 2**52]).map(lambda longest: st.integers(1, longest))


@st.composite
def plain_instances(draw, *, jobs=20, machines=8, durations=any_durations):
    """Jobs with their machines in any order, and up to two machines with no work. `durations` draws a strategy."""
    count = draw(st.integers(1, machines))
    spare = draw(st.integers(0, 2))
    used = draw(st.permutations(range(count + spare)))[:count]
    job = st.tuples(draw(durations), st.lists(st.sampled_from(used), min_size=1, unique=True))
    return instance_of(draw(st.lists(job, min_size=1, max_size=jobs)), count + spare)


SHAPES = ("mixed", "long", "over half", "pairs", "broadcast", "two sizes", "neighbours")


def fully_loaded(shape, machines, load, longest, seed):
    """Every machine has exactly `load` of work, and the longest duration is `longest`."""
    rng = random.Random(seed)
    room, jobs = dict.fromkeys(range(machines), load), []
    while room:
        duration = {
            "long": rng.randint(max(1, longest * 9 // 10), longest),
            "over half": longest // 2 + 1,
            "two sizes": rng.choice([longest, max(1, longest // 3)]),
        }.get(shape) or rng.randint(1, longest)
        free = sorted(room)
        width = min({"pairs": 2, "neighbours": 3, "broadcast": machines - 1}.get(shape, machines), len(free))
        if shape == "neighbours":
            used = free[:width]
        else:
            used = rng.sample(free, width if shape in ("pairs", "broadcast") and width else rng.randint(1, len(free)))
        duration = min(duration if jobs else longest, *(room[machine] for machine in used))
        jobs.append((duration, used))
        for machine in used:
            room[machine] -= duration
            if not room[machine]:
                del room[machine]
    return instance_of(jobs, machines)
