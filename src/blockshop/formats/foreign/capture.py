"""The packet lists of Wireshark and tshark that are not tables already: tshark's plain listing, and JSON."""

import re
from collections.abc import Iterator
from typing import Any

import msgspec

from blockshop.formats.json.syntax import check_nesting
from blockshop.formats.limits import check_lines
from blockshop.formats.problems import shown
from blockshop.formats.tables.headers.header import Row
from blockshop.formats.tables.headers.search import header_of
from blockshop.formats.tables.table import Table
from blockshop.formats.tables.text.delimited import lines_of
from blockshop.model.errors import InputError

_ARROW = r"(?:->|[^\x00-\x7f]?[^\w\x00-\x7f][^\x00-\x7f]?|[ÔΓ]åÆ)"  # an arrow, or what a wrong code page makes of one
_BEGINNING = r"[ \t]*+([0-9]++)[ \t]++((?:[0-9]{4}-[0-9-]{5}[ T])?[0-9][0-9:]*+[.,][0-9]++Z?)[ \t]"
_SIGN = re.compile(rf"(?m)^{_BEGINNING}[ \t]*+\S*+[ \t]*+{_ARROW}[ \t]")
_PACKET = re.compile(
    rf"{_BEGINNING}\s*+(?:(\S++)\s++)?{_ARROW} (?:(\S++))?\s++\S++(?: [^\s0-9]\S*+){{0,2}}\s++([0-9]++)(?!\S)"
)
_WITHOUT_ADDRESSES = re.compile(_BEGINNING)
_FIELDS = (
    *("frame.number", "frame.time_relative", "frame.time_epoch", "frame.len"),
    *(f"{layer}.{end}" for layer in ("ip", "ipv6", "eth") for end in ("src", "dst")),
    *("wlan.sa", "wlan.da"),
)


class _Source(msgspec.Struct):
    layers: dict[str, msgspec.Raw]


class _Packet(msgspec.Struct):
    source: _Source = msgspec.field(name="_source")


def is_listing(data: bytes) -> bool:
    return _SIGN.search(data[:4096].decode(errors="ignore")) is not None


def listing_table(text: str, name: str) -> Table:
    """The lines that `tshark -r FILE` prints, such as `1 0.000000 A → B UDP 60 ...`. Others are its remarks."""
    check_lines(text, name, "rows")

    def rows() -> Iterator[Row]:
        for number, line in enumerate(lines_of(text), 1):
            if packet := _PACKET.match(line):
                yield number, list(packet.groups(""))
            elif _WITHOUT_ADDRESSES.match(line):
                raise InputError(
                    f"{name}, line {number}: expected a number, a time, SOURCE → DESTINATION, a protocol and a length, "
                    f"not {shown(line.strip())}"
                )

    table = Table(name, header_of(["No.", "Time", "Source", "Destination", "Length"], "traffic"), rows())
    table.place = lambda row, _: f"line {table.row_numbers[row]}"
    table.origin = {
        "packet": "the number on each line of tshark's listing",
        "source": "the address before the arrow",
        "destinations": "the address after it",
        "bytes": "the length after the protocol",
        "release": "the time, in s",
    }
    return table


def json_records(data: bytes, name: str) -> list[dict[str, Any]] | None:
    """A record for each packet of a JSON export, or None if this is not one. Such JSON repeats keys."""
    if b'"_source"' not in data[:4096]:
        return None
    check_nesting(data, name)
    try:
        return [_record(packet.source.layers) for packet in msgspec.json.decode(data, type=list[_Packet])]
    except msgspec.DecodeError:
        return None


def _record(layers: dict[str, msgspec.Raw]) -> dict[str, Any]:
    """The fields lie in an object for each protocol or, if they were picked with `-e`, in a list each."""
    found: dict[str, Any] = {}
    for key, raw in layers.items():
        if key in ("frame", "eth", "ip", "ipv6", "wlan") or key.startswith("_ws.col.") or key in _FIELDS:
            value = msgspec.json.decode(raw)
            value = value[0] if isinstance(value, list) and value else value
            found |= (
                {field: value[field] for field in _FIELDS if field in value}
                if isinstance(value, dict)
                else {key: value}
            )
    return found
