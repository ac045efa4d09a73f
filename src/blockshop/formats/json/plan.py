"""Read and write `blockshop-plan/1`: an instance, its schedule, and the network that they stand for."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import msgspec
import numpy as np

from blockshop.formats.json import bulk
from blockshop.formats.json import fields as field
from blockshop.formats.json.instance import instance_from_json
from blockshop.formats.json.result import PLAN_FORMAT, result_from_json
from blockshop.formats.json.syntax import load, members
from blockshop.formats.json.writer import instance_pieces, object_pieces, result_pieces, spaced
from blockshop.formats.numbering import Numbering
from blockshop.formats.problems import Problems, blamed_on
from blockshop.model.arrays import offsets
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.network import Plan
from blockshop.network.details import Notes, by_packet
from blockshop.network.messages import Messages

_BATCH = 8192
_BY_PACKET = {"bytes": bulk.NUMBER, "destinations": bulk.NAMES, "sources": bulk.NAME}


def plan_pieces(plan: Plan) -> Iterator[bytes]:
    margin = b"\n  "
    parts = {"network": _network_pieces(plan.notes)} if plan.notes.stated else {}
    if plan.cycle is not None:
        from blockshop.formats.json.cycle import cycle_pieces

        parts = cycle_pieces(plan) | parts
    parts |= {"instance": instance_pieces(plan.instance, margin), "schedule": result_pieces(plan.result, margin)}
    return object_pieces({"format": PLAN_FORMAT, "receivers": dict(plan.receivers)}, parts, b"\n")


def plan_from_json(document: dict[str, msgspec.Raw], name: str) -> Plan:
    problems = Problems(name)
    fields: field.Fields = {"receivers": _receivers, **dict.fromkeys(("network", "instance", "schedule"), _kept_raw)}
    found = {key: raw if fields.get(key) is _kept_raw else load(raw, name) for key, raw in document.items()}
    parts = field.checked(found, fields, ("receivers", "instance", "schedule"), problems, strict=False)
    problems.check()
    instance = instance_from_json(members(parts["instance"], f"{name}, instance"), f"{name}, instance")
    result = result_from_json(members(parts["schedule"], f"{name}, schedule"), f"{name}, schedule", instance.job_ids)
    result = replace(result, instance=instance, tick=result.tick or instance.tick)
    network = parts.get("network", b"null")
    stated = {} if bytes(memoryview(network)[:4]) == b"null" else members(network, f"{name}, network")
    messages = _messages(stated, instance)
    rest = {key: load(raw, name, exact=False) for key, raw in stated.items() if not (messages and key in _BY_PACKET)}
    with blamed_on(name):
        plan = Plan(receivers=parts["receivers"], result=result, details=Notes(rest, messages))
        if "cycle" not in found and "streams" not in found:
            return plan
        from blockshop.formats.json.cycle import with_cycle

        return with_cycle(plan, found)


def _network_pieces(notes: Notes) -> Iterator[bytes]:
    """On one line. The keys that have an entry for each packet come last, a batch at a time."""
    yield spaced(notes.stated)[:-1]
    for key in notes.unstated():
        assert notes.messages is not None
        yield b', "%s": {' % key.encode()
        for begin in range(0, len(notes.messages), _BATCH):
            rows = np.arange(begin, min(begin + _BATCH, len(notes.messages)))
            yield b", " * bool(begin) + spaced(by_packet(notes.messages.at(rows), key))[1:-1]
        yield b"}"
    yield b"}"


def _messages(stated: dict[str, msgspec.Raw], instance: Instance) -> Messages | None:
    """The keys with an entry for each packet, if they are long and just as we write them: job by job, in order."""
    has_sources = bytes(stated.get("tunable", b"")) == b'"receivers"'
    if (
        stated.keys() & _BY_PACKET != {"bytes", "destinations", *["sources"] * has_sources}
        or (instance.source < 0).any()
    ):
        return None
    nodes, columns = Numbering[str](), {}
    for key in sorted(stated.keys() & _BY_PACKET):
        found = bulk.columns(stated[key], [bulk.Field(b"", bulk.NAME), bulk.Field(b": ", _BY_PACKET[key], nodes)])
        if found is None or tuple(found[0]) != instance.job_ids:
            return None
        columns[key] = found[1]
    source = columns["sources"] if has_sources else nodes.numbers(instance.sources)[instance.source]
    fanout, destination = columns["destinations"]
    return Messages(instance.job_ids, tuple(nodes), source, offsets(fanout), destination, columns["bytes"])


def _kept_raw(raw: msgspec.Raw) -> msgspec.Raw:
    return raw


def _receivers(value: Any) -> dict[str, str]:
    if not isinstance(value, dict):
        raise InputError(f"must be an object that gives each node's machine, not {field.spelt(value)}")
    return dict(zip(value, field.names(list(value.values())), strict=True))
