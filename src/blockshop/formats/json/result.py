"""Read `blockshop-schedule/1`. Later releases may add keys, so unknown ones are passed over."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Annotated, Any, get_args

import msgspec
import numpy as np

from blockshop.formats.json import bulk
from blockshop.formats.json import fields as field
from blockshop.formats.json.instance import TICK_FIELD
from blockshop.formats.json.syntax import check_nesting, load, runs
from blockshop.formats.limits import check_count
from blockshop.formats.numbering import Numbering, joined
from blockshop.formats.problems import Problems, warn
from blockshop.model.arrays import Ints, offsets
from blockshop.model.errors import BlockshopWarning
from blockshop.model.result import Result, Status
from blockshop.model.schedule import Schedule, Splitting
from blockshop.model.validation import MAX_HORIZON, MAX_OPERATIONS

SCHEDULE_FORMAT = "blockshop-schedule/1"
PLAN_FORMAT = "blockshop-plan/1"

_Time = Annotated[int, msgspec.Meta(ge=0, le=MAX_HORIZON)]


class FalseClaimWarning(BlockshopWarning):
    """A schedule file's makespan, bound or status is at odds with its own blocks."""


class BlockRecord(msgspec.Struct, gc=False):
    job: str
    start: _Time
    end: _Time
    machines: tuple[str, ...]


_BLOCKS = msgspec.json.Decoder(list[BlockRecord])
_BLOCK_FIELDS: field.Fields = {"job": field.name, "start": field.ticks, "end": field.ticks, "machines": field.names}
_FIELDS: field.Fields = {
    "format": field.one_of((SCHEDULE_FORMAT,)),
    "status": field.one_of(get_args(Status)),
    "makespan": field.ticks,
    "lower_bound": field.time,
    "algorithm": field.text,
    "proof": field.text,
    "seconds": field.seconds,
    "splitting": field.one_of(get_args(Splitting)),
    "guarantee": field.text,
    **TICK_FIELD,
}


def result_from_json(document: dict[str, msgspec.Raw], name: str, job_ids: Sequence[str] = ()) -> Result:
    """Blocks number their jobs as `job_ids` does, if those are known, which spares renumbering them later."""
    problems = Problems(name)
    for key in document.keys() - _FIELDS.keys() - {"blocks"}:
        check_nesting(bytes(document[key]), name)
    found = {key: load(raw, name) for key, raw in document.items() if key in _FIELDS}
    header = field.checked(found, _FIELDS, (), problems)
    status = header.get("status", "feasible")
    schedule = None
    if bytes(memoryview(document.get("blocks", b"null"))[:4]) != b"null":
        schedule = _read_blocks(document["blocks"], problems, job_ids)
    if status in ("infeasible", "unknown") and schedule is not None and len(schedule):
        warn(name, f"the status is {status}, yet there are blocks", FalseClaimWarning)
        status, header["proof"] = "feasible", ""
    elif status in ("infeasible", "unknown"):
        schedule = None
    elif schedule is None:
        problems.add("", "the key 'blocks' is missing")
    problems.check()
    result = Result(
        status=status,
        schedule=schedule,
        lower_bound=header.get("lower_bound", 0),
        algorithm=header.get("algorithm", "unknown"),
        proof=header.get("proof", ""),
        seconds=header.get("seconds", 0.0),
        splitting=header.get("splitting", "free"),
        guarantee=header.get("guarantee"),
        tick=header.get("tick"),
    )
    return result if schedule is None else _without_false_claims(result, schedule.makespan, header, name)


def _read_blocks(raw: msgspec.Raw, problems: Problems, job_ids: Sequence[str]) -> Schedule:
    jobs, machines = Numbering[str](zip(job_ids, range(len(job_ids)), strict=True)), Numbering[str]()
    fields = [
        bulk.Field(b'{"job":', bulk.NAME, jobs),
        bulk.Field(b',"start":', bulk.NUMBER),
        bulk.Field(b',"end":', bulk.NUMBER),
        bulk.Field(b',"machines":', bulk.NAMES, machines),
    ]
    job, start, end, (width, used) = bulk.columns(raw, fields, b"}") or _block_columns(raw, jobs, machines, problems)
    return Schedule.from_arrays(
        job_ids=job_ids if len(jobs) == len(job_ids) else list(jobs),
        machines=list(machines),
        job=job,
        start=start,
        end=end,
        first_operation=offsets(width),
        operation_machine=used,
    )


def _block_columns(raw: msgspec.Raw, jobs: Numbering[str], machines: Numbering[str], problems: Problems) -> list[Any]:
    pieces: list[tuple[Ints, ...]] = []
    count = operations = 0
    for run in runs(raw, f"{problems.name}, blocks"):
        blocks = _read_run(run, count, problems)
        if problems.full:
            problems.check()
        integers = partial(np.fromiter, dtype=np.int64, count=len(blocks))
        used = machines.numbers(chain.from_iterable([block.machines for block in blocks]))
        count, operations = count + len(blocks), operations + len(used)
        check_count(problems.name, max(count, operations), MAX_OPERATIONS, "operations")
        pieces.append(
            (
                jobs.numbers([block.job for block in blocks]),
                integers([block.start for block in blocks]),
                integers([block.end for block in blocks]),
                integers([len(block.machines) for block in blocks]),
                used,
            )
        )
    job, start, end, width, used = (joined(list(column)) for column in zip(*pieces, strict=True))
    return [job, start, end, (width, used)]


def _read_run(run: bytes, first: int, problems: Problems) -> list[BlockRecord]:
    try:
        blocks = _BLOCKS.decode(run)
        if run.count(b":") == len(_BLOCK_FIELDS) * len(blocks):  # so no key is repeated
            return blocks
    except msgspec.DecodeError:
        pass
    blocks = []
    for index, found in enumerate(load(run, f"{problems.name}, blocks"), first):
        values = field.checked(found, _BLOCK_FIELDS, _BLOCK_FIELDS, problems, f"blocks[{index}]", strict=False)
        blocks.append(BlockRecord(**{"job": "", "start": 0, "end": 0, "machines": (), **values}))
        if problems.full:
            break
    return blocks


def _without_false_claims(result: Result, makespan: int, header: dict[str, Any], name: str) -> Result:
    """An edited file must still open, so that it can be verified, but it must not pass for optimal."""
    if header.get("makespan", makespan) != makespan:
        warn(
            name, f"the makespan is given as {header['makespan']}, but the blocks end at {makespan}", FalseClaimWarning
        )
    if result.lower_bound > makespan:
        warn(name, f"the lower bound {result.lower_bound} is above the makespan {makespan}", FalseClaimWarning)
        return replace(result, status="feasible", lower_bound=0, proof="")
    if result.status == "optimal" and result.lower_bound < makespan:
        message = f"the status is optimal, but the makespan {makespan} is above the lower bound {result.lower_bound}"
        warn(name, message, FalseClaimWarning)
        return replace(result, status="feasible")
    return result
