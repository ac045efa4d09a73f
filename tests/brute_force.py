"""The rules and the optimum, worked out in the slowest and plainest way."""

from itertools import combinations


def is_valid(instance, blocks, splitting="free"):
    """Whether `blocks` obey the seven rules, judged pair by pair."""
    jobs = {job.id: job for job in instance.jobs}
    served = sorted((block.job, machine) for block in blocks for machine in block.machines)
    if served != sorted((job.id, machine) for job in instance.jobs for machine in job.machines):
        return False
    for block in blocks:
        job = jobs[block.job]
        if block.end != block.start + job.duration or block.start < job.release:
            return False
        if job.deadline is not None and block.end > job.deadline:
            return False
        if len(block.machines) not in _widths(instance, job, splitting):
            return False
    for one, other in combinations(blocks, 2):
        pause = max(one.start - other.end, other.start - one.end)
        same_sender = _transmitter(jobs[one.job]) == _transmitter(jobs[other.job])
        if set(one.machines) & set(other.machines) and pause < (0 if same_sender else instance.switching):
            return False
        retuning = instance.tuning if set(one.machines) != set(other.machines) else 0
        if same_sender and pause < retuning:
            return False
    return True


def optimum(instance, splitting="free"):
    """The least makespan, or None if there is no schedule: every order of every choice of blocks, each placed early."""
    best = None

    def extend(waiting, machine_state, transmitter_state, last_start, makespan):
        nonlocal best
        if best is not None and makespan >= best:
            return
        if not any(waiting.values()):
            best = makespan
            return
        for job, left in waiting.items():
            for width in _widths(instance, job, splitting):
                for chosen in map(frozenset, combinations(sorted(left), width)):
                    free, tuned_to = transmitter_state.get(_transmitter(job), (0, chosen))
                    ready = free + (instance.tuning if tuned_to != chosen else 0)
                    start = max(job.release, ready)
                    for until, heard in (machine_state[machine] for machine in chosen if machine in machine_state):
                        start = max(start, until + (instance.switching if heard != _transmitter(job) else 0))
                    end = start + job.duration
                    if start >= last_start and (job.deadline is None or end <= job.deadline):
                        extend(
                            waiting | {job: left - chosen},
                            machine_state | dict.fromkeys(chosen, (end, _transmitter(job))),
                            transmitter_state | {_transmitter(job): (end, chosen)},
                            start,
                            max(makespan, end),
                        )

    extend({job: frozenset(job.machines) for job in instance.jobs}, {}, {}, 0, 0)
    return best


def _widths(instance, job, splitting):
    fanout = len(job.machines)
    widths = {"free": range(fanout, 0, -1), "none": [fanout], "full": [1]}[splitting]
    return [width for width in widths if instance.lasers is None or width <= instance.lasers]


def _transmitter(job):
    return ("job", job.id) if job.source is None else ("source", job.source)
