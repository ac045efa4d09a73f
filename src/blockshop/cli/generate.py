"""`blockshop generate`."""

from typing import Annotated

import typer

from blockshop.cli import options
from blockshop.cli.running import check_paths, files_first


def generate(
    family: Annotated[str, typer.Argument(metavar="FAMILY", show_default=False, help="One of those above.")],
    jobs: Annotated[int, typer.Argument(metavar="JOBS", show_default=False, help="How many jobs to draw.")],
    machines: Annotated[int, typer.Argument(metavar="MACHINES", show_default=False, help="How many machines.")],
    seed: options.Seed = 0,
    output: options.InstanceOutputs = None,
    schedule: Annotated[
        str | None, typer.Option("--schedule", metavar="FILE", help="For planted: write the hidden schedule here.")
    ] = None,
) -> None:
    """Make a seeded instance. The same family, size and seed always give the same one.

    \b
    uniform   durations 1 to 99, each job on any number of machines
    ethernet  Ethernet frame sizes, each job on up to 8 machines
    level     all machines about equally loaded, each with half of the jobs
    tight     all machines nearly full, with about five long jobs each
    heavy     durations over three decades, on equally loaded machines
    released  like level, with arrivals over the first 60% of the load
    senders   shared transmitters, half as many again as machines
    crowded   shared transmitters, about as busy as the machines
    tuned     like senders, with a tuning time of 25
    planted   built around a hidden normal schedule, so the optimum is the load
    busy      three transmitters, whose retunings outlast the mean job
    windows   releases and deadlines around a hidden schedule, so one exists
    """
    from blockshop import formats, instances
    from blockshop.formats.writer import INSTANCE_ENDINGS, RESULT_ENDINGS
    from blockshop.instances.normal import normal_result

    outputs = output or ["-"]
    check_paths(outputs, [], INSTANCE_ENDINGS)
    if schedule is not None:
        if family != "planted":
            raise typer.BadParameter("only the planted family has a hidden schedule.", param_hint="--schedule")
        check_paths([*outputs, schedule], [], RESULT_ENDINGS)
    instance = instances.generate(family, jobs, machines, seed)
    if schedule is not None:
        formats.write(normal_result(instance, instances.planted_schedule(jobs, machines, seed), "planted"), schedule)
    for path in files_first(outputs):
        formats.write(instance, path)
