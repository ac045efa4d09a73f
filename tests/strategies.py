"""Random instances for tests."""

import random

from hypothesis import strategies as st

from blockshop import Instance, Job

splittings = st.sampled_from(["free", "none", "full"])


@st.composite
def instances(draw, *, jobs=4, machines=3, longest=6, plain=False, due=True, operations=None, hardware=False):
    """Up to so many jobs, machines and operations. Unless `plain`, each further rule is on or off at random.

    Without `due`, no job has a deadline. With `hardware`, lasers and switching are among the rules.
    """
    names = [f"M{number + 1}" for number in range(draw(st.integers(1, machines)))]
    releases, deadlines, sources, tuning = (not plain and draw(st.booleans()) for _ in range(4))
    made, room = [], operations or jobs * machines
    for number in range(draw(st.integers(1, jobs))):
        if not room:
            break
        chosen = draw(st.permutations(names))[: draw(st.integers(1, min(room, len(names))))]
        room -= len(chosen)
        duration = draw(st.integers(1, longest))
        release = draw(st.integers(0, 2 * longest)) if releases else 0
        slack = draw(st.none() | st.integers(0, 3 * longest)) if deadlines and due else None
        deadline = None if slack is None else release + duration + slack
        source = draw(st.sampled_from(["A", "B", None])) if sources else None
        made.append(Job(f"J{number + 1}", duration, chosen, release, deadline, source))
    instance = Instance(made, names, tuning=draw(st.integers(1, longest)) if tuning else 0)
    if hardware:
        return instance.replace(
            lasers=draw(st.sampled_from([None, 2, 1])), switching=draw(st.just(0) | st.integers(1, longest))
        )
    return instance


@st.composite
def disguised(draw, originals):
    """An instance that every simplification has something to take from."""
    instance = draw(originals)
    scale, shift = draw(st.sampled_from([1, 3])), draw(st.sampled_from([0, 1, 17 * 10**16]))
    copied = draw(st.none() | st.sampled_from(instance.machines)) if instance.operation_count < 6 else None
    jobs = [
        Job(
            job.id,
            job.duration * scale,
            [*job.machines, "copy"] if copied in job.machines and draw(st.booleans()) else job.machines,
            job.release * scale + shift,
            job.deadline and job.deadline * scale + shift + draw(st.integers(0, scale - 1)),
            job.source,
        )
        for job in instance.jobs
    ]
    if draw(st.booleans()):
        jobs.append(Job("apart", 1, ["elsewhere"], shift + draw(st.sampled_from([0, 7, 1000]))))
    if shift and draw(st.booleans()):
        jobs.append(Job("before", 1, instance.machines[0], source="A"))
    rules = {"tuning": instance.tuning * scale, "switching": instance.switching * scale, "lasers": instance.lasers}
    return Instance(jobs, **rules)


def shifted(instance, ticks):
    """The same instance, so much later."""
    jobs = [
        Job(job.id, job.duration, job.machines, job.release + ticks, job.deadline and job.deadline + ticks, job.source)
        for job in instance.jobs
    ]
    return Instance(
        jobs, instance.machines, tuning=instance.tuning, lasers=instance.lasers, switching=instance.switching
    )


def contended(seed, *, jobs=9, machines=4):
    """An instance too large for brute force, in which the bound is seldom the optimum."""
    rng = random.Random(seed)
    names = [f"M{number + 1}" for number in range(machines)]
    releases, deadlines, sources, tuning = (rng.random() < 0.4 for _ in range(4))
    made = []
    for number in range(jobs):
        duration, release = rng.randint(7, 30), rng.randint(0, 5 * jobs) if releases else 0
        deadline = release + duration + rng.randint(0, 14 * jobs) if deadlines and rng.random() < 0.7 else None
        source = rng.choice("ABC") if sources else None
        made.append(Job(f"J{number}", duration, rng.sample(names, rng.randint(1, 3)), release, deadline, source))
    return Instance(made, names, tuning=rng.randint(1, 12) if tuning else 0)
