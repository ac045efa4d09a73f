"""The checks that every instance passes when it is built, and the limits they enforce."""

from collections import Counter
from collections.abc import Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from blockshop.model.arrays import Ints, frozen
from blockshop.model.errors import InputError, JobError
from blockshop.model.ticks import Tick

if TYPE_CHECKING:
    from blockshop.model.instance import Instance

MAX_OPERATIONS = 10_000_000
MAX_HORIZON = 2**60  # leaves room in 64 bits to double a time and add another
NO_DEADLINE = 2**62


def whole_ticks(field: str, value: Any) -> int:
    """`value` as a number of ticks. A deadline past any horizon is no deadline."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if is_number and field == "deadline" and value > MAX_HORIZON:
        return NO_DEADLINE
    least = 1 if field == "duration" else 0
    if is_number and value > MAX_HORIZON:
        raise InputError(f"{field} is past the limit of 2^60 ticks; use a coarser tick")
    if not is_number or not value >= least or value != int(value):
        raise InputError(f"{field} must be a whole number of ticks, {least} or more, not {value!r}")
    return int(value)


def laser_count(value: Any) -> int | None:
    """`value` as the most machines that a block may have. None is no limit."""
    if value is None:
        return None
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if is_number and value > MAX_OPERATIONS:
        raise InputError(f"lasers is past the limit of {MAX_OPERATIONS:,}; leave it out for no limit")
    if not is_number or not value >= 1 or value != int(value):
        raise InputError(f"lasers must be a whole number, 1 or more, not {value!r}")
    return int(value)


def job_times(job_ids: Sequence[str], field: str, values: ArrayLike) -> Ints:
    """One checked time for each job."""
    times = np.asarray(values)
    if times.shape != (len(job_ids),):
        raise InputError(f"{field} needs one value for each of the {len(job_ids)} jobs")
    if times.dtype.kind == "i":
        times = times.astype(np.int64, copy=False)
        fine = (times >= (field == "duration")) & (times <= MAX_HORIZON)
        if field == "deadline":
            fine |= times == NO_DEADLINE
        if fine.all():
            return frozen(times)
    checked = []
    for index, value in enumerate(np.asarray(values, dtype=object).tolist()):
        try:
            checked.append(whole_ticks(field, value))
        except InputError as error:
            raise JobError(f"job {job_ids[index]!r}: {error}", index, field) from None
    return frozen(checked)


def check_instance(instance: "Instance") -> None:
    """Raise `InputError` unless the instance is well formed. One that merely has no schedule passes."""
    _check_names("job", instance.job_ids)
    _check_names("machine", instance.machines)
    _check_names("source", instance.sources)
    _check_arrays(instance)
    if instance.tick is not None:
        Tick.parse(instance.tick)
    if instance.operation_count > MAX_OPERATIONS:
        raise InputError(f"{instance.operation_count:,} operations are past the limit of {MAX_OPERATIONS:,}")
    _refuse_jobs(instance, instance.fanout == 0, "has no machines")
    pairs = instance.operation_job * len(instance.machines) + instance.operation_machine
    if (pairs[1:] <= pairs[:-1]).any():
        pairs.sort()
        repeats = np.zeros(instance.job_count, dtype=bool)
        repeats[instance.operation_job[1:][pairs[1:] == pairs[:-1]]] = True
        _refuse_jobs(instance, repeats, "names a machine twice")
    if instance.horizon > MAX_HORIZON:
        raise InputError(
            f"the last release and all the work add up to {instance.horizon:.3g} ticks, "
            "past the limit of 2^60; use a coarser tick"
        )


def _check_names(kind: str, names: Sequence[str]) -> None:
    def fault(index: int, cause: str) -> InputError:
        return JobError(cause, index, "id") if kind == "job" else InputError(cause)

    if not set(map(type, names)) <= {str} or not all(names):
        for index, name in enumerate(names):
            if not isinstance(name, str) or not name:
                raise fault(index, f"a {kind} name must be text that is not empty, not {name!r}")
    if len(set(names)) < len(names):
        name = next(name for name, count in Counter(names).items() if count > 1)
        raise fault(names.index(name, names.index(name) + 1), f"{kind} {name!r} is listed twice")


def _check_arrays(instance: "Instance") -> None:
    first, machine, source = instance.first_operation, instance.operation_machine, instance.source
    if first.shape != (instance.job_count + 1,) or machine.shape != (first[-1],) or first[0]:
        raise InputError("first_operation must run from 0 to the number of operations, with one more entry than jobs")
    if instance.fanout.min(initial=0) < 0:
        raise InputError("first_operation must not decrease")
    if len(machine) and not 0 <= machine.min() <= machine.max() < len(instance.machines):
        raise InputError("operation_machine must index machines")
    if source.shape != (instance.job_count,) or ((source < -1) | (source >= len(instance.sources))).any():
        raise InputError("source must index sources, or be -1, for each job")


def _refuse_jobs(instance: "Instance", faulty: NDArray[np.bool_], cause: str) -> None:
    if faulty.any():
        index = int(faulty.argmax())
        raise JobError(f"job {instance.job_ids[index]!r} {cause}", index, "machines")
