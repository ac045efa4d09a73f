"""Run one stage of the search on its own."""

from itertools import islice

from blockshop.search.budget import Budget
from blockshop.search.core import Core
from blockshop.search.dispatch.stage import first_draft
from blockshop.search.incumbent import Incumbent


def run_alone(stage, instance, splitting="free", *, steps=5000):
    """The result of `stage(core)`, which gets no help from the bounds or from the first draft's schedule."""
    draft = first_draft(Incumbent(instance, splitting, Budget(None)), seed=0) + instance.load  # too late to keep
    incumbent = Incumbent(instance, splitting, Budget(None))
    incumbent.bound = instance.load  # repair needs each machine to fit
    for _ in islice(stage(Core(incumbent, draft)), steps):
        if incumbent.is_settled:
            break
    return incumbent.result()
