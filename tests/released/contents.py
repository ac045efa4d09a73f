"""All that a file holds, as plain data, told through released names alone.

`python -m tests.released.contents` prints this for each file in `files/`, as read by the blockshop that Python finds.
"""

import json
from pathlib import Path

import blockshop as bs

FILES = Path(__file__).with_name("files")


def of_instance(instance):
    jobs = [[job.id, job.duration, job.machines, job.release, job.deadline, job.source] for job in instance.jobs]
    return {"machines": instance.machines, "tuning": instance.tuning, "tick": instance.tick, "jobs": jobs}


def of_result(result):
    names = "status makespan lower_bound algorithm proof seconds splitting guarantee tick"
    blocks = None if result.schedule is None else [list(block) for block in result.schedule.blocks]
    return {name: getattr(result, name) for name in names.split()} | {"blocks": blocks}


def of_plan(plan):
    names = "receivers details tick frame_length utilisation splits retunings"
    return {name: getattr(plan, name) for name in names.split()} | {
        "channels": [list(channel) for channel in plan.channels],
        "transmissions": [list(sent) for sent in plan.transmissions],
        "instance": of_instance(plan.instance),
        "result": of_result(plan.result),
    }


def contents(path):
    """A file's name begins with its kind. The table of a plan holds its schedule."""
    if path.name.startswith("instance"):
        held = of_instance(bs.read(path))
    elif path.name.startswith("plan") and path.suffix == ".json":
        held = of_plan(bs.read_plan(path))
    else:
        held = of_result(bs.read_result(path))
    return json.loads(json.dumps(held, default=str))


if __name__ == "__main__":
    paths = sorted(path for path in FILES.iterdir() if path.name.startswith(("instance", "schedule", "plan")))
    print("{", ",\n".join(f'"{path.name}": {json.dumps(contents(path))}' for path in paths), "}", sep="\n")
