"""The charts for print."""

import io
import sys
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread

from blockshop import BlockshopWarning, InputError, Instance, Job
from blockshop.report import render
from blockshop.report.figures import new_figure
from blockshop.report.lettering import Lettering
from blockshop.report.palette import COLOURS
from blockshop.report.panel import Panel
from blockshop.report.timeline import Timeline
from tests.report.samples import AWKWARD_NAMES, large, named, one_by_one, result_of, small_plan, without_schedule

NO_FONT_HAS_THIS = "\U00031340"


def texts(item):
    root = ElementTree.fromstring(render(item, ".svg"))
    return [element.text for element in root.iter() if element.tag.endswith("}text")]


def test_a_chart_names_its_lanes_blocks_unit_and_marks():
    found = texts(small_plan())
    assert {"Channel", "Transmitter", "red", "camera", "Time (µs)", "Bound 800 ns", "Retuning"} <= set(found)
    assert {"Split packet", "Frame length 1 µs, feasible"} <= set(found)
    assert [found.count(packet) for packet in ("video", "map", "ping")] == [4, 3, 2]


def test_bars_cover_an_area_in_proportion_to_their_time():
    result = result_of(Instance([Job("A", 1, ["M"], source="a"), Job("B", 3, ["M"], source="b")]), [0, 1])
    pixels = imread(io.BytesIO(render(result, ".png")))[..., :3]
    first, second = (np.isclose(pixels, to_rgb(colour), atol=0.003).all(axis=2).sum() for colour in COLOURS[:2])
    assert second / first == pytest.approx(3, rel=0.03)


@pytest.mark.parametrize(("ending", "magic"), [(".svg", b"<?xml"), (".png", b"\x89PNG"), (".pdf", b"%PDF")])
def test_a_file_is_the_same_whatever_the_users_settings(ending, magic):
    result = named([r"$\frac{a$"])
    plain = render(result, ending)
    with matplotlib.rc_context({"text.usetex": True, "font.size": 30, "axes.facecolor": "black"}):
        assert render(result, ending) == plain
    assert plain.startswith(magic)
    assert b"/Type3" not in plain


@pytest.mark.filterwarnings("error")
def test_names_stay_text():
    names = [name[:24] for name in AWKWARD_NAMES] + ["$x^2$", "日本語", NO_FONT_HAS_THIS]
    assert set(names) <= set(texts(named(names)))


def test_a_character_without_a_font_is_spelt_out_with_one_warning():
    assert Lettering([NO_FONT_HAS_THIS], ".pdf").drawable(f"λ{NO_FONT_HAS_THIS}") == "λ<U+31340>"
    with pytest.warns(BlockshopWarning, match="no installed font") as caught:
        render(named([NO_FONT_HAS_THIS]), ".pdf")
    assert len(caught) == 1


def test_a_large_schedule_makes_a_small_file():
    chart = render(large(jobs=50_000, machines=300), ".svg")
    assert b"Darker is busier" in chart
    assert len(chart) < 300_000


def test_shades_show_the_share_of_time_in_use():
    jobs = [Job(f"J{number}", 1 if number < 900 else 4, ["M"]) for number in range(1800)]
    result = result_of(Instance(jobs), 4 * np.arange(1800))
    timeline, axes = Timeline(result.schedule, result.instance), new_figure().subplots()
    Panel(axes, timeline, timeline.by_machine, 1.0, 10.0).draw(0.05, Lettering([], ".png"))
    assert axes.images[0].get_array()[0].tolist() == pytest.approx([0.25] * 225 + [1] * 225)


def test_a_result_with_nothing_to_draw_says_why():
    assert texts(without_schedule("infeasible")) == ["No schedule exists", "Proved: machine red has 800 ns of work."]
    assert texts(one_by_one(Instance([]))) == ["Makespan 0", "There are no jobs to schedule."]


def test_without_matplotlib_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(InputError, match=r"need Matplotlib.*\[plot\]"):
        render(small_plan(), ".png")
    assert b"Frame length" in render(small_plan(), ".html")
