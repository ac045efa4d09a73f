"""A DBC file, the usual description of a CAN bus, as a table of its messages.

Real files often break the grammar, mostly where it does not matter here. So only the lines that give messages, their
signals' receivers and their cycle times are read, each by itself.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from blockshop.formats.limits import check_lines
from blockshop.formats.problems import Problems, shown
from blockshop.formats.tables.headers.header import Row
from blockshop.formats.tables.headers.search import header_of
from blockshop.formats.tables.table import Table
from blockshop.formats.tables.text.delimited import lines_of
from blockshop.model.errors import InputError

_SIGN = re.compile(rb"(?:\A|[\r\n])[ \t]{0,40}(?:BU_[ \t]*:|BO_[ \t]+[0-9]+[ \t]+[^\s:]+[ \t]*:)")
_ID = r"([0-9]{1,20}|0[xX][0-9a-fA-F]{1,16})"
_MESSAGE = re.compile(rf"BO_\s+{_ID}\s+([^:]+?)\s*:\s*([0-9]+)(?:\s+([^;/]*?))?\s*(?:;|//.*)?")
_SIGNAL = re.compile(r'SG_\s(?:.*"|[^"]*\])([^"]*)')
_SENDERS = re.compile(rf"BO_TX_BU_\s+{_ID}\s*:([^;]*);?")
_CYCLE_TIME = r'"(?:GenMsg)?CycleTime"'
_PERIOD = re.compile(rf'BA_\s+{_CYCLE_TIME}\s+BO_\s+{_ID}\s+"?([^\s";]*)', re.IGNORECASE)
_DEFAULT_PERIOD = re.compile(rf'BA_DEF_DEF_\s+{_CYCLE_TIME}\s+"?([^\s";]*)', re.IGNORECASE)
_STATEMENT = re.compile(r'(?:CM_|BA_\w*|VAL_\w*)\s+(?:"|[A-Z]{2}_\s|[0-9])|BO_(?:TX_BU_)?\s+[0-9]+[\w\s]*:')
_COMMENT_END = re.compile(r'"\s*+(?:;\s*+(?://.*)?)?$')
_NODE = re.compile(r"[^\s,;]+")
_SPARE_SIGNALS = "VECTOR__INDEPENDENT_SIG_MSG"  # where an editor keeps the signals that belong to no message
_EXTENDED = 2**31  # a flag in the id, which attributes do not always repeat


@dataclass
class _Message:
    line: int
    id: int
    name: str
    size: str
    senders: list[str]
    receivers: dict[str, None] = field(default_factory=dict)


def is_dbc(data: bytes) -> bool:
    top = data[: 2**20]
    return (b"BO_" in top or b"BU_" in top) and _SIGN.search(top) is not None


def dbc_table(text: str, name: str) -> Table:
    """A message goes to all of its signals' receivers, and its cycle time is its period."""
    from blockshop.formats.tables.traffic.addresses import is_nobody, note_alternative_senders

    messages, periods = _read(text, name)
    if not messages:
        raise InputError(f"{name}: this DBC file defines no message (BO_)")
    period_of = [periods.get(each.id) or periods.get(each.id ^ _EXTENDED) or periods.get(None, "") for each in messages]
    repeats = any(period.strip("0.") for period in period_of)
    shared, taken = [], set()

    def rows() -> Iterator[Row]:
        for message, period in zip(messages, period_of, strict=True):
            label = f"{message.name}@{message.line}" if message.name in taken else message.name
            taken.add(label)
            senders = list(dict.fromkeys(node for node in message.senders if not is_nobody(node)))
            if len(senders) > 1:
                shared.append(label)
            sender = (senders or message.senders or ["Vector__XXX"])[0]
            receivers = [node for node in message.receivers if not is_nobody(node)] or list(message.receivers)
            yield message.line, [label, sender, ";".join(receivers) or "-", message.size, *[period] * repeats]

    header = header_of(["message", "source", "destinations", "bytes", *["period_ms"] * repeats], "traffic")
    table = Table(name, header, rows())
    table.place = lambda row, _: f"message {shown(messages[row].name)} of line {messages[row].line}"
    table.origin = {
        "stream" if repeats else "packet": "each message (BO_) of the DBC file",
        "source": "its transmitter",
        "destinations": "the receivers of all its signals",
        "bytes": "its size",
        "period": "its GenMsgCycleTime, in ms" if repeats else "none, as no message has a GenMsgCycleTime",
    }
    if shared:
        note_alternative_senders(table, shared)
    return table


def _read(text: str, name: str) -> tuple[list[_Message], dict[int | None, str]]:
    """The messages, and the cycle times by id, with the default under None."""
    check_lines(text, name, "lines")
    problems = Problems(name)
    messages: list[_Message] = []
    other_senders: dict[int, list[str]] = {}
    periods: dict[int | None, str] = {}
    for number, line in _statements(text):
        if match := _MESSAGE.fullmatch(line):
            messages.append(_Message(number, _id(match[1]), match[2], match[3], _NODE.findall(match[4] or "")))
        elif messages and (match := _SIGNAL.fullmatch(line)):
            messages[-1].receivers.update(dict.fromkeys(_NODE.findall(match[1].partition("//")[0])))
        elif match := _SENDERS.match(line):
            other_senders[_id(match[1])] = _NODE.findall(match[2])
        elif match := _PERIOD.match(line):
            periods[_id(match[1])] = match[2]
        elif match := _DEFAULT_PERIOD.match(line):
            periods[None] = match[1]
        elif re.match(r"(BO|SG)_\s+\S", line):
            form = "BO_ ID NAME: SIZE SENDER" if line[0] == "B" else 'SG_ NAME : ... "UNIT" RECEIVERS, under a message'
            problems.add(f"line {number}", f"expected {form}, not {shown(line)}")
            if problems.full:
                break
    problems.check()
    for message in messages:
        message.senders += other_senders.get(message.id, ())
    return [message for message in messages if message.name != _SPARE_SIGNALS], periods


def _statements(text: str) -> Iterator[tuple[int, str]]:
    """The lines, without those that continue a comment. One that is never closed ends at the next statement."""
    in_comment = False
    for number, line in enumerate((" ".join(line.split()) for line in lines_of(text)), 1):
        if in_comment and not _STATEMENT.match(line):
            in_comment = not _COMMENT_END.search(line)
        elif line.startswith("CM_"):
            is_closed = line.count('"') != 1 and _COMMENT_END.search(line)
            in_comment = '"' in line and not is_closed
        else:
            in_comment = False
            yield number, line


def _id(text: str) -> int:
    return int(text) if text.isdigit() else int(text, 16)
