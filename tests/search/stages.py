"""Run one stage of the search on its own."""

from itertools import islice

from blockshop.search.budget import Budget
from blockshop.search.core import Core
from blockshop.search.dispatch.draft import first_draft
from blockshop.search.incumbent import Incumbent


def _least_room(instance):
    """What repair needs: that each machine's work and switches fit."""
    senders = [
        set(instance.transmitter[instance.operation_job][instance.operation_machine == machine])
        for machine in range(len(instance.machines))
    ]
    return max(
        int(load) + (len(heard) - 1) * instance.switching
        for load, heard in zip(instance.machine_loads, senders, strict=True)
    )


def run_alone(stage, instance, splitting="free", *, steps=5000, helped=False):
    """The result of `stage(core)`.

    Unless `helped`, it gets nothing from the bounds or from the first draft's schedule, and so no part is set aside.
    """
    incumbent = Incumbent(instance, splitting, Budget(None))
    if incumbent.is_settled:  # a job is wider than the lasers allow
        return incumbent.result()
    if helped:
        draft = first_draft(incumbent, seed=0)
    else:
        draft = first_draft(Incumbent(instance, splitting, Budget(None)), seed=0) + instance.load  # too late to keep
        incumbent.bound = instance.first_release + _least_room(instance)
    if not incumbent.is_settled:
        core = Core(incumbent, draft)
        for _ in islice(() if incumbent.is_settled else stage(core), steps):
            if incumbent.is_settled:
                break
    return incumbent.result()
