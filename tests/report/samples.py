"""Results whose every block is known, built without a solver."""

import numpy as np

from blockshop import Instance, Job, Plan, Result, Stream, Traffic, lower_bound, plan
from blockshop.model.result import verified_schedule

AWKWARD_NAMES = [
    "</script><script>document.title='run'</script>",
    '"><img src=x onerror="document.title=\'run\'">',
    "<!--<script>",
    "{{ 7 * 7 }} &amp; [bold]",
    r"$\frac{a$ 5%",
    "Ελληνικά שלום",
]


def result_of(instance, starts):
    schedule = verified_schedule(instance, np.array(starts, dtype=np.int64), "a test")
    bound = lower_bound(instance)
    return Result(
        status="optimal" if schedule.makespan == bound.value else "feasible",
        schedule=schedule,
        lower_bound=bound.value,
        algorithm="dispatch",
        proof=bound.reason,
        seconds=0.5,
        tick=instance.tick,
        instance=instance,
    )


def one_by_one(instance):
    """Every job whole, and after the one before."""
    step = instance.duration + instance.tuning
    return result_of(instance, (instance.release.max(initial=0) + step.cumsum() - step)[instance.operation_job])


def small_plan():
    """A frame of 10 ticks of 100 ns, with a bound of 8.

    red    video video video video map   map   map   .     .     ping
    green  .     .     .     .     map   map   map   .     .     .
    blue   .     .     .     .     .     video video video video .
    """
    jobs = [
        Job("video", 4, ["red", "blue"], source="camera"),
        Job("map", 3, ["red", "green"], release=2, deadline=9, source="planner"),
        Job("ping", 1, ["red"], source="planner"),
    ]
    instance = Instance(jobs, ["red", "green", "blue"], tuning=1, tick="100 ns")
    return Plan(
        receivers={"screen": "red", "logger": "red", "brakes": "green", "radio": "blue"},
        result=result_of(instance, [0, 5, 4, 4, 9]),
        details={
            "bytes": {"video": 500, "map": 375, "ping": 125},
            "destinations": {"video": ["screen", "radio"], "map": ["logger", "brakes"], "ping": ["logger"]},
        },
    )


def small_cycle(**hardware):
    """A cycle of 10 µs, in which the deadlines leave no choice.

    panel  late late .    .    beat beat .    .    late late
    """
    streams = [
        Stream("late", "pump", ["panel"], 500, "10 us", "8 us", deadline="4 us", jitter="1 us"),
        Stream("beat", "valve", ["panel"], 250, "10 us", "4 us", deadline="2.5 us"),
    ]
    return plan(Traffic(streams), rate="1 Gb/s", workers=1, **hardware)


def named(names):
    """Each name is a job's, a machine's and a source's."""
    return one_by_one(Instance([Job(name, 5, [name], source=name) for name in names], tick="1 ns"))


def large(jobs, machines, fanout=2):
    """Jobs of 10 ticks without sources, dealt round the machines in groups, with no idle time."""
    groups = machines // fanout
    instance = Instance.from_arrays(
        job_ids=[f"J{job}" for job in range(jobs)],
        machines=[f"M{machine}" for machine in range(machines)],
        duration=np.full(jobs, 10),
        first_operation=np.arange(jobs + 1) * fanout,
        operation_machine=np.arange(jobs * fanout) % machines,
    )
    return result_of(instance, 10 * (instance.operation_job // groups))


def without_schedule(status):
    instance = small_plan().instance
    proof = "machine red has 800 ns of work"
    return Result(
        status=status, schedule=None, lower_bound=8, algorithm="exact", proof=proof, seconds=1, instance=instance
    )
