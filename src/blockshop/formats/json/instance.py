"""Read `blockshop-instance/1`."""

from functools import partial
from itertools import chain
from typing import Annotated, Any, TypeAlias

import msgspec
import numpy as np

from blockshop.formats.json import bulk
from blockshop.formats.json import fields as field
from blockshop.formats.json.syntax import load, runs
from blockshop.formats.limits import check_count
from blockshop.formats.numbering import Numbering, joined
from blockshop.formats.problems import Problems, blamed_on, first_few, shown
from blockshop.model.arrays import Ints, offsets
from blockshop.model.errors import InputError, JobError
from blockshop.model.instance import Instance
from blockshop.model.ticks import Tick
from blockshop.model.validation import MAX_HORIZON, MAX_OPERATIONS, NO_DEADLINE

INSTANCE_FORMAT = "blockshop-instance/1"

_Time = Annotated[int, msgspec.Meta(ge=0, le=MAX_HORIZON)]
_Name = Annotated[str, msgspec.Meta(min_length=1)]
_ABSENT = bulk.ABSENT
_Jobs: TypeAlias = tuple[list[str], list[str], tuple[Ints, ...]]  # the ids, the sources, and the columns of numbers


class _Job(msgspec.Struct, gc=False, forbid_unknown_fields=True):
    """A job as nearly every file has it. The defaults are values that no file can give, so keys can be counted."""

    id: _Name
    duration: Annotated[int, msgspec.Meta(ge=1, le=MAX_HORIZON)]
    machines: tuple[str, ...]
    release: _Time = _ABSENT
    deadline: _Time = _ABSENT
    source: _Name = ""


def _tick(value: Any) -> str:
    tick = value if isinstance(value, str) else field.spelt(value)
    try:
        Tick.parse(tick)
    except InputError:
        raise InputError(
            f'must be a positive decimal number, with or without ps, ns, us, ms or s, such as "1 ns", not {shown(tick)}'
        ) from None
    return tick


TICK_FIELD: field.Fields = {"tick": _tick}
_JOBS = msgspec.json.Decoder(list[_Job])
_JOB_FIELDS: field.Fields = {
    "id": field.name,
    "duration": partial(field.time, least=1),
    "machines": field.names,
    "release": field.time,
    "deadline": field.deadline,
    "source": field.name,
}
_FIELDS: field.Fields = {
    "format": field.one_of((INSTANCE_FORMAT,)),
    "machines": field.names,
    "jobs": lambda raw: raw,
    "tuning": field.time,
    "lasers": field.count,
    "switching": field.time,
    **TICK_FIELD,
}


def instance_from_json(document: dict[str, msgspec.Raw], name: str) -> Instance:
    problems = Problems(name)
    found = {key: raw if key == "jobs" else load(raw, name) for key, raw in document.items()}
    header = field.checked(found, _FIELDS, ("machines", "jobs"), problems)
    if "jobs" not in header or "machines" not in header:
        problems.check()
    ids, sources, (duration, release, deadline, source, fanout, used) = _bulk_jobs(header) or _jobs(header, problems)
    problems.check()
    try:
        return Instance.from_arrays(
            job_ids=ids,
            machines=header["machines"],
            duration=duration,
            first_operation=offsets(fanout),
            operation_machine=used,
            release=np.maximum(release, 0),
            deadline=np.where(deadline == _ABSENT, NO_DEADLINE, deadline),
            sources=sources,
            source=source,
            tuning=header.get("tuning", 0),
            lasers=header.get("lasers"),
            switching=header.get("switching", 0),
            tick=header.get("tick"),
        )
    except InputError as error:
        with blamed_on(f"{name}, jobs[{error.index}]" if isinstance(error, JobError) else name):
            raise


def _bulk_jobs(header: dict[str, Any]) -> _Jobs | None:
    machines, sources = Numbering[str](), Numbering[str]()
    declared = machines.numbers(header["machines"]).max(initial=-1) + 1
    fields = [
        bulk.Field(b'{"id":', bulk.NAME),
        bulk.Field(b',"duration":', bulk.NUMBER),
        bulk.Field(b',"machines":', bulk.NAMES, machines),
        bulk.Field(b',"release":', bulk.NUMBER, is_optional=True),
        bulk.Field(b',"deadline":', bulk.NUMBER, is_optional=True),
        bulk.Field(b',"source":', bulk.NAME, sources, is_optional=True),
    ]
    found = bulk.columns(header["jobs"], fields, b"}")
    if found is None or len(machines) > declared or not found[1].all():
        return None
    ids, duration, (fanout, used), release, deadline, source = found
    return ids, list(sources), (duration, release, deadline, source, fanout, used)


def _jobs(header: dict[str, Any], problems: Problems) -> _Jobs:
    machines, sources = Numbering[str](), Numbering[str]({"": 0})
    machines.numbers(header["machines"])
    declared = len(machines)
    ids: list[str] = []
    pieces: list[tuple[Ints, ...]] = []
    operations = 0
    for run in runs(header["jobs"], f"{problems.name}, jobs"):
        jobs, columns = _read_run(run, len(ids), sources, problems)
        used = machines.numbers(chain.from_iterable([job.machines for job in jobs]))
        if used.max(initial=-1) >= declared:
            _blame_machines(jobs, len(ids), set(header["machines"]), problems)
        if problems.full:
            break
        operations += len(used)
        check_count(problems.name, max(operations, len(ids)), MAX_OPERATIONS, "operations")
        ids += [job.id for job in jobs]
        pieces.append((*columns, used))
    problems.check()
    duration, release, deadline, source, fanout, used = (joined(list(column)) for column in zip(*pieces, strict=True))
    return ids, list(sources)[1:], (duration, release, deadline, source - 1, fanout, used)


def _read_run(
    run: bytes, first: int, sources: Numbering[str], problems: Problems
) -> tuple[list[_Job], tuple[Ints, ...]]:
    try:
        jobs = _JOBS.decode(run)
    except msgspec.DecodeError:
        jobs = _read_carefully(run, first, problems)
        return jobs, _columns(jobs, sources)
    columns = _, release, deadline, source, _ = _columns(jobs, sources)
    keys = 3 * len(jobs) + (release != _ABSENT).sum() + (deadline != _ABSENT).sum() + (source > 0).sum()
    if run.count(b":") > keys:  # a name has a colon in it, or a key is repeated and its first value was dropped
        load(run, f"{problems.name}, jobs")
    return jobs, columns


def _columns(jobs: list[_Job], sources: Numbering[str]) -> tuple[Ints, ...]:
    integers = partial(np.fromiter, dtype=np.int64, count=len(jobs))
    return (
        integers([job.duration for job in jobs]),
        integers([job.release for job in jobs]),
        integers([job.deadline for job in jobs]),
        sources.numbers([job.source for job in jobs]),
        integers([len(job.machines) for job in jobs]),
    )


def _read_carefully(run: bytes, first: int, problems: Problems) -> list[_Job]:
    jobs = []
    for index, found in enumerate(load(run, f"{problems.name}, jobs"), first):
        place = _place(index, found.get("id") if isinstance(found, dict) else None)
        values = field.checked(found, _JOB_FIELDS, ("id", "duration", "machines"), problems, place)
        # A faulty job keeps its place, so that later ones are reported under the right index.
        jobs.append(_Job(**{"id": "", "duration": 1, "machines": (), **values}))
        if problems.full:
            break
    return jobs


def _blame_machines(jobs: list[_Job], first: int, declared: set[str], problems: Problems) -> None:
    for index in first_few(index for index, job in enumerate(jobs) if not declared.issuperset(job.machines)):
        stray = next(machine for machine in jobs[index].machines if machine not in declared)
        problems.add(_place(first + index, jobs[index].id), f"machine {shown(stray)} is not among the 'machines'")


def _place(index: int, job_id: object) -> str:
    return f"jobs[{index}] (job {shown(job_id)})" if job_id and isinstance(job_id, str) else f"jobs[{index}]"
