"""`blockshop solve`."""

from typing import TYPE_CHECKING

from blockshop.cli import options
from blockshop.cli.progress import Outcome, Progress
from blockshop.cli.running import run
from blockshop.model.errors import InputError

if TYPE_CHECKING:
    from blockshop.model.instance import Instance
    from blockshop.model.schedule import Schedule


def solve(
    path: options.InstanceFile,
    output: options.Outputs = None,
    algorithm: options.Algorithm = "auto",
    time_limit: options.TimeLimit = None,
    iterations: options.Iterations = None,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    initial: options.Initial = None,
    splitting: options.Splitting = options.SplittingChoice.FREE,
    epsilon: options.Epsilon = None,
    sheet: options.Sheet = None,
    quiet: options.Quiet = False,
) -> None:
    """Find a shortest schedule for an instance, and say what is proved about it.

    Exit status: 0 a schedule, 1 infeasible, 2 bad input, 3 unknown, 130 interrupted (the best so far is written).
    """

    def work(progress: Progress) -> Outcome:
        from blockshop import formats, solver

        instance = formats.read(path, sheet=sheet)
        return solver.solve(
            instance,
            initial=None if initial is None else read_schedule(initial, instance),
            algorithm=algorithm,
            time_limit=progress.remaining(options.seconds_allowed(time_limit, iterations)),
            iterations=iterations,
            seed=seed,
            workers=workers,
            splitting=splitting.value,
            epsilon=epsilon,
            on_improvement=progress.improved,
        )

    run(work, outputs=output, inputs=[path, initial], quiet=quiet)


def read_schedule(path: str, instance: "Instance") -> "Schedule":
    """The schedule in a schedule file or a plan file, in the ticks of `instance`."""
    from blockshop.formats import read_result
    from blockshop.formats.files import input_name
    from blockshop.formats.problems import blamed_on
    from blockshop.formats.rescaling import schedule_for

    result = read_result(path)
    with blamed_on(input_name(path)):
        if (schedule := schedule_for(result, instance)) is None:
            raise InputError(f"holds no schedule, as its status is {result.status}")
    return schedule
