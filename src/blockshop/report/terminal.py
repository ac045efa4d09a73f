"""A small schedule as a few lines of text: one for each machine, and an axis."""

from rich.cells import cell_len, set_cell_size
from rich.console import Console, ConsoleOptions, RenderResult
from rich.text import Text

from blockshop.model.result import Result
from blockshop.report.clock import Clock
from blockshop.report.palette import COLOURS, INK
from blockshop.report.timeline import Timeline

MOST_MACHINES = 24
_COLUMNS_FOR_A_BLOCK = 3  # on average, in the fullest lane
_NARROWEST, _WIDEST, _LONGEST_NAME = 20, 140, 16


def terminal_chart(result: Result, width: int) -> "TerminalChart | None":
    """A Rich renderable at most `width` columns wide, or None if there is nothing to draw or too much."""
    schedule = result.schedule
    if not (schedule and schedule.makespan) or len(schedule.machines) > MOST_MACHINES:
        return None
    if len(schedule.operation_machine) > MOST_MACHINES * _WIDEST:  # spares laying out what cannot fit
        return None
    chart = TerminalChart(result, Timeline(schedule, result.instance), min(width, _WIDEST))
    first = chart.lanes.first
    fullest = int((first[1:] - first[:-1]).max())
    return chart if chart.columns >= max(fullest * _COLUMNS_FOR_A_BLOCK, _NARROWEST) else None


class TerminalChart:
    """Each block begins with a stroke and idle time is dotted, so the chart also reads without colour."""

    def __init__(self, result: Result, timeline: Timeline, width: int) -> None:
        self.result, self.timeline, self.lanes = result, timeline, timeline.by_machine
        self.name_width = min(max(map(cell_len, self.lanes.names)), _LONGEST_NAME)
        self.columns = width - self.name_width - 1
        self.makespan = timeline.schedule.makespan

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        stroke, idle, rule, corner, mark, more, micro = "|.-+^~u" if options.ascii_only else "▏·─┴▲…µ"
        for lane, name in enumerate(self.lanes.names):
            if cell_len(name) > self.name_width:
                name = set_cell_size(name, self.name_width - 1) + more
            yield Text.assemble(
                (set_cell_size(name, self.name_width + 1), "bold"), self._lane(lane, stroke, idle, console)
            )
        yield from self._axis(rule, corner, mark, micro)

    def _lane(self, lane: int, stroke: str, idle: str, console: Console) -> Text:
        timeline, line, reached = self.timeline, Text(), 0
        coloured = console.color_system is not None and not console.no_color
        for block in self.lanes.block[self.lanes.first[lane] : self.lanes.first[lane + 1]].tolist():
            left, right = self._column(timeline.start[block]), self._column(timeline.end[block])
            if right > left:  # a block of less than a column is left out, which keeps all the others to scale
                name, room = timeline.job_ids[timeline.job[block]], right - left - 1
                label = name if cell_len(name) <= room else ""
                line.append(idle * (left - reached), "dim")
                body = stroke + label + (" " if coloured else "_") * (room - cell_len(label))
                line.append(body, f"{INK} on {COLOURS[timeline.colour[block]]}")
                reached = right
        return line.append(idle * (self.columns - reached), "dim")

    def _axis(self, rule: str, corner: str, mark: str, micro: str) -> RenderResult:
        clock, bound = Clock(self.result.tick), min(self.result.lower_bound, self.makespan)
        margin, at = " " * (self.name_width + 1), max(self._column(bound) - 1, 0)
        line = corner + rule * (self.columns - 2) + corner
        yield Text.assemble(margin, (line[:at], "dim"), (mark, "red"), (line[at + 1 :], "dim"))
        end = clock.text(self.makespan)
        legend = f"bound ({mark}) {clock.text(bound)}"
        if len(legend) + len(end) + 5 > self.columns:
            legend = ""
        times = f"0{legend.center(self.columns - len(end) - 1)}{end}"
        yield Text(margin + times.replace("µ", micro), "dim", no_wrap=True)

    def _column(self, time: int) -> int:
        return (2 * int(time) * self.columns + self.makespan) // (2 * self.makespan)
