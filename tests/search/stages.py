"""Run one stage of the search on its own."""

from itertools import islice

from blockshop.search.budget import Budget
from blockshop.search.core import Core
from blockshop.search.dispatch.stage import first_draft
from blockshop.search.incumbent import Incumbent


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
        incumbent.bound = instance.first_release + instance.load  # repair needs each machine to fit
    if not incumbent.is_settled:
        core = Core(incumbent, draft)
        for _ in islice(() if incumbent.is_settled else stage(core), steps):
            if incumbent.is_settled:
                break
    return incumbent.result()
