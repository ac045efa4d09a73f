import io

import pytest
from rich.cells import cell_len
from rich.console import Console

from blockshop import Instance
from blockshop.report.terminal import terminal_chart
from tests.report.samples import large, named, one_by_one, small_plan, without_schedule


def lines(result, width, encoding="utf-8", colours=None):
    file = io.TextIOWrapper(io.BytesIO(), encoding=encoding)
    Console(file=file, width=width, color_system=colours, no_color=False).print(terminal_chart(result, width))
    file.seek(0)
    return file.read().splitlines()


def test_the_chart_reads_without_colour_or_unicode():
    assert lines(small_plan().result, 56, "ascii") == [
        "red   |video______________|map___________..........|ping",
        "green ....................|map___________...............",
        "blue  .........................|video______________.....",
        "      +--------------------------------------^---------+",
        "      0               bound (^) 800 ns              1 us",
    ]


@pytest.mark.parametrize("width", [40, 80, 133])
def test_any_name_keeps_its_line_to_the_width_and_stays_text(width):
    drawn = lines(named(["日本語のパケットの長い名前", "[red]x[/red]", "a\x1b[2J\nb"]), width)
    assert [cell_len(line) for line in drawn] == [width] * 5
    assert drawn[1].startswith("[red]x[/red] ")
    assert drawn[2].startswith(r"a\x1b[2J\nb ")


def test_blocks_take_their_transmitters_colour():
    red, green, blue = lines(small_plan().result, 80, colours="truecolor")[:3]
    camera = "48;2;127;176;240m"
    assert [camera in line for line in (red, green, blue)] == [True, False, True]


def test_there_is_no_chart_of_nothing_or_of_too_much():
    for result in large(200, 2), large(20, 40), without_schedule("unknown"), one_by_one(Instance([])):
        assert terminal_chart(result, 100) is None
    assert terminal_chart(small_plan().result, 15) is None
