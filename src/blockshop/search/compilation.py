"""Getting the search ready to be timed."""

import functools

from blockshop.jit import always_compile
from blockshop.model.instance import Instance, Job
from blockshop.search.pipeline import optimise


@functools.cache
def compile_kernels() -> None:
    """Interpret no kernel from now on, and compile or load those that a short search of a tight instance calls."""
    always_compile()
    jobs = [Job(f"{i}-{j}", 50 + (i + 2) ** (j + 3) % 47, [str(j)], source=str(i)) for i in range(5) for j in range(5)]
    optimise(Instance(jobs, tuning=3), time_limit=None, seed=0, workers=1, iterations=3000)
