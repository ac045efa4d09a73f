"""Names that are not nodes: placeholders for nobody, addresses of everyone, and two senders in one cell."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from blockshop.formats.limits import check_count
from blockshop.formats.numbering import Numbering
from blockshop.formats.problems import shown
from blockshop.formats.tables.factored import Column
from blockshop.formats.tables.lists import Lists
from blockshop.formats.tables.names import MISSING
from blockshop.formats.tables.table import Table
from blockshop.model.arrays import Ints, offsets, owners, spans
from blockshop.model.errors import InputError
from blockshop.model.text import counted, listing
from blockshop.model.validation import MAX_OPERATIONS

_NOBODY = re.compile(r"|vector_+x+|xxx|nobody|tbd|\?+|0\.0\.0\.0|::")
_EVERYONE = re.compile(r"\*|broadcast|ff([:-]ff){5}|ffff\.ffff\.ffff|255\.255\.255\.255")
# These are ordinary names after all if something is sent under them.
_LIKELY_NOBODY = re.compile(r"dummy|unknown|unused|na")
_LIKELY_EVERYONE = re.compile(r"all|all[ _-]?(nodes|ecus|stations)|everyone|everybody|bcast|([0-9]{1,3}\.){3}255")
_GROUP = re.compile(
    r"2(2[4-9]|3[0-9])(\.[0-9]{1,3}){3}|ff[0-9a-f]{2}:[0-9a-f:]*:[0-9a-f]+"
    r"|(01.00.(5e|0c)|01.80.c2|01.1b.19|01.0c.cd|91.e0.f0|03.00.00|33.33.[0-9a-f]{2})([:-][0-9a-f]{2}){3}"
    r"|ipv[46]mcast.*|(.*_)?multicast|spanning-tree-.*|nearest-.*bridge|cdp/vtp/.*"
)
_ONE_SENDER = re.compile(r"""\A\[(?:"([^"\\]+)"|'([^'\\]+)'|([^"',;\[\]]+))\]\Z""")
_BETWEEN_SENDERS = re.compile(r"\s*[,;|，；、\n]\s*")
_MAYBE_BETWEEN_SENDERS = re.compile(r"\s*[/+&]\s*|\s+(?:(?:and|or)\s+)?")


class Addresses(NamedTuple):
    """Each message's sender, as a number among the names of the `destinations`. Those not `kept` lack either."""

    source: Ints
    destinations: Lists
    kept: NDArray[np.bool_]


def is_nobody(name: str) -> bool:
    return _NOBODY.fullmatch(key := name.lower()) is not None or (key in MISSING and key != "na")


def unbracketed(senders: Column[str]) -> Column[str]:
    """A list of one sender, as JSON may give, is that sender."""
    return senders.replaced(_ONE_SENDER.sub(r"\1\2\3", name or "") for name in senders.values)


def refuse_several_senders(table: Table, senders: Column[str], receivers: Sequence[str]) -> None:
    """Something like `pump,valve` is one node only in quotes of its own, or if a list of destinations has it as one."""
    whole, nodes = set(receivers), {*senders.values, *receivers}

    def is_several(name: str) -> bool:
        listed, joined = (list(filter(None, mark.split(name))) for mark in (_BETWEEN_SENDERS, _MAYBE_BETWEEN_SENDERS))
        return name not in whole and (len(listed) > 1 or (len(joined) > 1 and nodes.issuperset(joined)))

    advice = "names more than one sender; give each a row with its own id, or write one such name as ['A, B']"
    is_quoted = table.cells("source").rows_where(lambda cell: cell.startswith('"') or _ONE_SENDER.match(cell))
    table.blame(
        "source", senders.rows_where(is_several) & ~is_quoted, lambda row: f"{table.cell('source', row)} {advice}"
    )
    is_everyone = senders.rows_where(lambda name: _EVERYONE.fullmatch(name.lower()))
    table.blame("source", is_everyone, lambda row: f"{table.cell('source', row)} means everyone, which is no sender")


def note_alternative_senders(table: Table, ids: Sequence[str]) -> None:
    """A matrix or a DBC file lists every node that sends a message in some variant of the network."""
    messages = f"{counted(len(ids), 'message')}: {listing(ids, most=5)}"
    table.notes["senders"] = f"took the first of the several senders of {messages}"


def resolve(table: Table, ids: Sequence[str], senders: Column[str], lists: Lists) -> Addresses:
    """The messages' addresses as real nodes, with a note of all that was read as something else."""
    numbering = Numbering[str]()
    numbering.numbers(lists.names)
    source = numbering.numbers(senders.values)[senders.codes]
    lists, sending = lists._replace(names=list(numbering)), set(senders.values)

    def matching(pattern: re.Pattern[str]) -> NDArray[np.bool_]:
        return np.array([name not in sending and bool(pattern.fullmatch(name.lower())) for name in numbering], bool)

    nobody = np.array(list(map(is_nobody, numbering)), bool) | matching(_LIKELY_NOBODY)
    everyone, group = matching(_EVERYONE) | matching(_LIKELY_EVERYONE), matching(_GROUP)
    if placeholders := _named(lists.names, nobody):
        table.notes["nobody"] = f"read {placeholders} as nobody"
        lists = lists.where(~nobody[lists.items])
    if (everyone | group).any():
        nodes = np.flatnonzero(~(nobody | everyone | group))
        lists = _to_everyone(table, lists, source, everyone | group, nodes)
        others = f"every other node that the table names, of {len(nodes):,} in all"
        if everyone.any():
            table.notes["everyone"] = f"read {_named(lists.names, everyone)} as {others}"
        if group.any():
            table.notes["group"] = f"read {_named(lists.names, group)} as {others}, as a group's members are not known"

    lacks = {"sender": nobody[source], "receiver": lists.sizes == 0}
    kept = ~lacks["sender"] & ~lacks["receiver"]
    if len(kept) and not kept.any():
        raise _nothing_left(table, lacks, placeholders)
    for role, rows in ("sender", lacks["sender"]), ("receiver", lacks["receiver"] & ~lacks["sender"]):
        if skipped := [ids[row] for row in np.flatnonzero(rows).tolist()]:
            table.notes[f"no {role}"] = (
                f"skipped {counted(len(skipped), 'message')} of {len(ids):,} with no {role}: {listing(skipped, most=5)}"
            )
    return Addresses(source, lists, kept)


def _named(names: Sequence[str], chosen: NDArray[np.bool_]) -> str:
    return listing([shown(names[number]) for number in np.flatnonzero(chosen).tolist() if names[number]], most=5)


def _to_everyone(table: Table, lists: Lists, source: Ints, is_address: NDArray[np.bool_], nodes: Ints) -> Lists:
    """The lists with all the `nodes` but the sender in place of each that has such an address."""
    is_to_all = np.zeros(len(source), dtype=bool)
    is_to_all[owners(lists.first)[is_address[lists.items]]] = True
    sizes = np.where(is_to_all, len(nodes), lists.sizes)
    check_count(table.name, int(sizes.sum() - is_to_all.sum()), MAX_OPERATIONS, "operations")
    begin = np.where(is_to_all, len(lists.items), lists.first[:-1])
    items = np.concatenate([lists.items, nodes])[spans(begin, sizes)]
    return Lists(lists.names, offsets(sizes), items).where(items != np.where(is_to_all, source, -1).repeat(sizes))


def _nothing_left(table: Table, lacks: dict[str, NDArray[np.bool_]], placeholders: str) -> InputError:
    counts = [f"no {role} for {int(rows.sum()):,}" for role, rows in lacks.items() if rows.any()]
    return InputError(
        f"{table.name}: there is nothing to plan: of its {counted(len(lacks['sender']), 'message')}, it names "
        + listing(counts)
        + (f", as {placeholders} can only mean nobody" if placeholders else "")
    )
