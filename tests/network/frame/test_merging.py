import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from blockshop import Block, Instance, Job, Result, Schedule, lower_bound, solve
from blockshop.network.frame.merging import merged
from blockshop.search.budget import Budget
from tests.brute_force import is_valid
from tests.strategies import instances


def result_of(instance, blocks, splitting="free"):
    assert is_valid(instance, blocks, splitting)
    schedule, bound = Schedule(blocks), lower_bound(instance, splitting=splitting).value
    status = "optimal" if schedule.makespan == bound else "feasible"
    facts = {"algorithm": "test", "proof": "", "seconds": 0, "splitting": splitting, "instance": instance}
    return Result(status=status, schedule=schedule, lower_bound=bound, **facts)


@st.composite
def split_schedules(draw):
    """Operations in any order, each as early as may be, with deadlines drawn close behind some jobs."""
    instance = draw(instances(jobs=6, machines=4))
    operations = draw(st.permutations([(job, machine) for job in instance.jobs for machine in job.machines]))
    blocks, free, tuned = [], {}, {}
    for job, machine in operations:
        since, last = tuned.get(job.source or job.id, (0, machine))
        start = max(job.release, free.get(machine, 0), since + instance.tuning * (last != machine))
        free[machine] = start + job.duration
        tuned[job.source or job.id] = free[machine], machine
        blocks.append(Block(job.id, start, free[machine], (machine,)))
    jobs = []
    for job in instance.jobs:
        end = max(block.end for block in blocks if block.job == job.id)
        deadline = draw(st.none() | st.integers(end, end + 2))
        jobs.append(Job(job.id, job.duration, job.machines, job.release, deadline, job.source))
    return result_of(Instance(jobs, instance.machines, tuning=instance.tuning), blocks)


@settings(max_examples=250)
@given(split_schedules())
def test_merging_keeps_the_rules_and_never_lengthens(before):
    after = merged(before, Budget(None))
    assert is_valid(before.instance, after.schedule.blocks)
    assert after.makespan <= before.makespan
    assert after is before or after.schedule.splits < before.schedule.splits
    assert (after.status == "optimal") == (after.makespan == after.lower_bound)


def test_blocks_meet_halfway_when_neither_can_reach_the_other():
    jobs = [Job("wide", 2, ["A", "B"]), Job("a", 2, ["A"], release=4), Job("b", 2, ["B"], deadline=2)]
    on_a = [Block("wide", 0, 2, ("A",)), Block("a", 4, 6, ("A",))]
    on_b = [Block("b", 0, 2, ("B",)), Block("wide", 4, 6, ("B",))]
    after = merged(result_of(Instance(jobs), on_a + on_b), Budget(None))
    assert after.schedule.blocks[1] == Block("wide", 2, 4, ("A", "B"))


def test_a_needless_split_goes_and_the_shorter_frame_is_recognised_as_optimal():
    instance = Instance([Job("wide", 2, ["A", "B"]), Job("b", 1, ["B"])], tuning=1)
    blocks = [Block("wide", 0, 2, ("A",)), Block("b", 1, 2, ("B",)), Block("wide", 3, 5, ("B",))]
    after = merged(result_of(instance, blocks), Budget(-1))  # even after a search that overran
    assert (after.schedule.splits, after.makespan, after.status) == (0, 3, "optimal")


def test_a_split_that_shortens_the_frame_stays():
    before = solve(Instance([Job("x", 1, ["A", "B"]), Job("y", 1, ["B", "C"]), Job("z", 1, ["A", "C"])]))
    after = merged(before, Budget(None))
    assert (after.makespan, after.schedule.splits) == (2, 1)


def test_full_splitting_is_left_alone():
    before = result_of(
        Instance([Job("j", 1, ["A", "B"])]), [Block("j", 0, 1, ("A",)), Block("j", 1, 2, ("B",))], "full"
    )
    assert merged(before, Budget(None)) is before


def test_a_job_cut_into_thousands_is_joined_again():
    instance = Instance([Job("all", 1, [f"M{number}" for number in range(3000)])])
    apart = Schedule.from_starts(instance, np.arange(3000))
    before = Result(
        status="feasible", schedule=apart, lower_bound=1, algorithm="", proof="", seconds=0, instance=instance
    )
    assert len(merged(before, Budget(None)).schedule) == 1
