"""Getting every kernel of the search ready at once."""

import functools

import numpy as np

from blockshop.model.instance import Instance, Job
from blockshop.model.schedule import Schedule
from blockshop.search.chance import generator
from blockshop.search.dispatch.rule import advance
from blockshop.search.dispatch.state import new_dispatcher, restart
from blockshop.search.learning.branching import explore, tighten
from blockshop.search.learning.choices import choices_of
from blockshop.search.learning.state import new_learner
from blockshop.search.packing.holes import new_packer, pack
from blockshop.search.problem import NEVER, problem_of
from blockshop.search.repair.descent import descend
from blockshop.search.repair.state import aim, new_repairer


@functools.cache
def compile_kernels() -> None:
    """Compile, or load from the cache, every kernel that a solve may call, by running each on a tiny instance."""
    instance = Instance([Job("job", 1, ["one", "other"])])
    problem, chance = problem_of(instance, "free"), generator(0, "")
    dispatcher = new_dispatcher(problem)
    restart(problem, dispatcher, chance, NEVER)
    advance(problem, dispatcher, 0)
    repairer = new_repairer(problem)
    aim(repairer, np.array([0, 0]), 1)
    descend(repairer, chance, 0)
    pack(new_packer(instance, Schedule.from_starts(instance, np.array([0, 0]))), np.array([0]), 1, np.array([0]))
    learner = new_learner(instance, choices_of(instance, "free"))
    tighten(learner, np.array([1, 1]))
    explore(learner, 0)
