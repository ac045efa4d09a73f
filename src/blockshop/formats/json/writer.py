"""Write instances, results and plans as JSON, one job or block to a line, so that they read and compare well."""

import io
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import TYPE_CHECKING

import msgspec

from blockshop.formats.json.instance import INSTANCE_FORMAT
from blockshop.formats.json.result import SCHEDULE_FORMAT, BlockRecord
from blockshop.formats.limits import most_bytes
from blockshop.formats.records import block_columns, job_columns
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.model.result import Result

if TYPE_CHECKING:
    from blockshop.network import Plan


class _JobRecord(msgspec.Struct, gc=False, omit_defaults=True):
    id: str
    duration: int
    machines: tuple[str, ...]
    release: int = 0
    deadline: int | None = None
    source: str | None = None


def json_bytes(item: "Instance | Result | Plan") -> bytes:
    if isinstance(item, Instance):
        pieces = instance_pieces(item, b"\n")
    elif isinstance(item, Result):
        pieces = result_pieces(item, b"\n")
    else:
        from blockshop.formats.json.plan import plan_pieces

        pieces = plan_pieces(item)
    file = io.BytesIO()
    file.writelines(chain(pieces, [b"\n"]))
    data = file.getvalue()
    if len(data) > (limit := most_bytes(data)):
        raise InputError(f"past the limit of {limit >> 20} MiB for a JSON file; write a table instead")
    return data


def instance_pieces(instance: Instance, margin: bytes) -> Iterator[bytes]:
    header: dict[str, object] = {"format": INSTANCE_FORMAT, "machines": instance.machines}
    header |= present(
        tuning=instance.tuning or None, lasers=instance.lasers, switching=instance.switching or None, tick=instance.tick
    )
    batches = (list(map(_JobRecord, *columns)) for columns in job_columns(instance))
    return object_pieces(header, {"jobs": _lines(batches, margin + b"  ")}, margin)


def result_pieces(result: Result, margin: bytes) -> Iterator[bytes]:
    header = {
        "format": SCHEDULE_FORMAT,
        "status": result.status,
        "makespan": result.makespan,
        "lower_bound": int(result.lower_bound),
        **present(gap=None if result.gap is None else float(result.gap), tick=result.tick),
        "algorithm": result.algorithm,
        "proof": result.proof,
        **present(guarantee=result.guarantee, splitting=None if result.splitting == "free" else result.splitting),
        "seconds": float(result.seconds),
    }
    columns = () if result.schedule is None else block_columns(result.schedule)
    batches = (list(map(BlockRecord, *batch)) for batch in columns)
    return object_pieces(header, {"blocks": _lines(batches, margin + b"  ")}, margin)


def present(**values: object) -> dict[str, object]:
    return {key: value for key, value in values.items() if value is not None}


def spaced(value: object) -> bytes:
    """On one line, with a space after each comma and colon."""
    return msgspec.json.format(msgspec.json.encode(value), indent=0)


def object_pieces(header: dict[str, object], parts: dict[str, Iterator[bytes]], margin: bytes) -> Iterator[bytes]:
    """An object with a line for each value of `header`, and then the `parts`, which are JSON already."""
    values = {key: [spaced(value)] for key, value in header.items()}
    opening = b"{"
    for key, pieces in {**values, **parts}.items():
        yield b'%s%s  "%s": ' % (opening, margin, key.encode())
        yield from pieces
        opening = b","
    yield margin + b"}"


def _lines(batches: Iterable[Iterable[msgspec.Struct]], margin: bytes) -> Iterator[bytes]:
    encoder, opening = msgspec.json.Encoder(), b"["
    for batch in batches:
        yield opening + margin + b"  "
        yield encoder.encode_lines(batch)[:-1].replace(b"\n", b"," + margin + b"  ")
        opening = b","
    yield b"[]" if opening == b"[" else margin + b"]"
