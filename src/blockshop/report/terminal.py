"""A small schedule as a few lines of text: one for each machine, and an axis."""

from typing import TYPE_CHECKING, NamedTuple

from rich.cells import cell_len, set_cell_size
from rich.console import Console, ConsoleOptions, RenderResult
from rich.text import Text

from blockshop.model.result import Result
from blockshop.report.palette import COLOURS, INK
from blockshop.report.subject import Subject
from blockshop.report.timeline import Timeline

if TYPE_CHECKING:
    from blockshop.network import Plan

MOST_MACHINES = 24
_COLUMNS_FOR_A_BLOCK = 3  # on average, in the fullest lane
_NARROWEST, _WIDEST, _LONGEST_NAME = 20, 140, 16


class _Signs(NamedTuple):
    stroke: str
    idle: str
    pause: str
    onward: str
    rule: str
    corner: str
    mark: str
    more: str
    micro: str


def terminal_chart(item: "Result | Plan", width: int) -> "TerminalChart | None":
    """A Rich renderable at most `width` columns wide, or None if there is nothing to draw or too much."""
    subject = Subject.verified(item)
    if not subject.result.makespan or _size(subject) > MOST_MACHINES * _WIDEST:  # spares laying out what cannot fit
        return None
    timeline = subject.timeline
    if timeline is None or len(timeline.machine_names) > MOST_MACHINES:
        return None
    chart = TerminalChart(subject, timeline, min(width, _WIDEST))
    first = chart.lanes.first
    fullest = int((first[1:] - first[:-1]).max())
    return chart if chart.columns >= max(fullest * _COLUMNS_FOR_A_BLOCK, _NARROWEST) else None


def _size(subject: Subject) -> int:
    if subject.streams:
        return subject.streams.packet_count
    return len(subject.result.schedule.operation_machine) if subject.result.schedule else 0


class TerminalChart:
    """Each block begins with a stroke and idle time is dotted, so the chart also reads without colour."""

    def __init__(self, subject: Subject, timeline: Timeline, width: int) -> None:
        self.subject, self.timeline, self.lanes = subject, timeline, timeline.by_machine
        self.name_width = min(max(map(cell_len, self.lanes.names)), _LONGEST_NAME)
        self.columns = width - self.name_width - 1
        self.length = timeline.stretch.length

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        signs = _Signs(*("|./>-+^~u" if options.ascii_only else "▏·╱»─┴▲…µ"))
        for lane, name in enumerate(self.lanes.names):
            if cell_len(name) > self.name_width:
                name = set_cell_size(name, self.name_width - 1) + signs.more
            yield Text.assemble((set_cell_size(name, self.name_width + 1), "bold"), self._lane(lane, signs, console))
        yield from self._axis(signs)

    def _lane(self, lane: int, signs: _Signs, console: Console) -> Text:
        timeline, line, reached, between = self.timeline, Text(), 0, self._between_blocks(lane, signs)
        coloured = console.color_system is not None and not console.no_color
        for block in self.lanes.block[self.lanes.first[lane] : self.lanes.first[lane + 1]].tolist():
            left, right = self._column(timeline.start[block]), self._column(timeline.end[block])
            if right > left:  # a block of less than a column is left out, which keeps all the others to scale
                tail = signs.onward * bool(timeline.runs_on[block] and right - left > 1)
                name, room = timeline.job_ids[timeline.job[block]], right - left - 1 - len(tail)
                label = name if cell_len(name) <= room else ""
                line.append(between[reached:left], "dim")
                head = signs.onward if timeline.resumed[block] else signs.stroke
                body = head + label + (" " if coloured else "_") * (room - cell_len(label)) + tail
                line.append(body, f"{INK} on {COLOURS[timeline.colour[block]]}")
                reached = right
        return line.append(between[reached:], "dim")

    def _between_blocks(self, lane: int, signs: _Signs) -> str:
        row = [signs.idle] * self.columns
        for own, start, end in zip(*self.timeline.pauses(self.lanes), strict=True):
            for column in range(self._column(start), self._column(end)) if own == lane else ():
                row[column] = signs.pause
        return "".join(row)

    def _axis(self, signs: _Signs) -> RenderResult:
        subject, margin = self.subject, " " * (self.name_width + 1)
        line = Text(signs.corner + signs.rule * (self.columns - 2) + signs.corner, "dim")
        notes = ["the cycle, which repeats" if subject.stretch.wraps else "", subject.epoch_note]
        if subject.bound is not None:
            at = max(self._column(subject.bound) - 1, 0)
            line = Text.assemble(line[:at], (signs.mark, "red"), line[at + 1 :])
            notes.append(f"bound ({signs.mark}) {subject.clock.text(subject.bound)}")
        yield Text.assemble(margin, line)
        end, notes = subject.clock.text(self.length), list(filter(None, notes))
        while notes and len(", ".join(notes)) + len(end) + 5 > self.columns:
            notes.pop()
        times = f"0{', '.join(notes).center(self.columns - len(end) - 1)}{end}"
        yield Text(margin + times.replace("µ", signs.micro), "dim", no_wrap=True)

    def _column(self, time: int) -> int:
        return (2 * int(time) * self.columns + self.length) // (2 * self.length)
