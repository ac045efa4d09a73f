"""What the page says before any script runs."""

import html
import re
from dataclasses import replace

import pytest

from blockshop import InputError, Instance
from blockshop.report import loads, notebook, render
from blockshop.report.tiles import percent
from tests.report.samples import large, named, one_by_one, small_plan, without_schedule


def words_of(item):
    page = re.sub(r"(?s)<(script|style).*?</\1>", "", render(item, ".html").decode())
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())


def test_a_plan_is_summed_up_in_an_engineers_words():
    words = words_of(small_plan())
    for phrase in [
        "Frame length 1 µs Feasible With this wavelength assignment, no schedule can be shorter than 800 ns: "
        "channel red has 800 ns of work.",
        "Lower bound 800 ns gap 200 ns, or 25.0%",
        "Bottleneck red channel, 80.0% busy",
        "Utilisation 50.0% over 3 channels",
        "Packets 3 in 4 transmissions Splits 1 in 1 packet Retunings 2 100 ns each",
        "red screen and logger 800 ns 80.0% blue radio 400 ns 40.0% green brakes 300 ns 30.0%",
        "camera 900 ns 90.0% planner 500 ns 50.0%",
    ]:
        assert phrase in words


@pytest.mark.parametrize(
    ("result", "phrases"),
    [
        (without_schedule("infeasible"), ["No schedule exists Infeasible Proved: machine red", "red 800 ns 100%"]),
        (without_schedule("unknown"), ["No schedule was found Unknown", "shorter than 800 ns", "camera 400 ns"]),
        (replace(without_schedule("unknown"), instance=None), ["No schedule was found"]),
        (one_by_one(Instance([])), ["Makespan 0 Optimal There are no jobs to schedule."]),
    ],
)
def test_a_result_with_nothing_to_draw_says_why(result, phrases):
    words = words_of(result)
    assert all(phrase in words for phrase in phrases), words
    assert "By machine" not in words


def test_a_result_without_its_instance_claims_no_more_than_is_known():
    words = words_of(replace(small_plan().result, instance=None))
    assert "for overlaps only" in words
    assert "Retuning" not in words
    assert "Transmitter" not in words


def test_no_gap_is_claimed_without_a_bound():
    words = words_of(replace(small_plan().result, instance=None, lower_bound=0, proof=""))
    assert "No lower bound is known." in words
    assert "gap" not in words


def test_a_table_that_is_cut_short_says_so():
    words = words_of(large(jobs=600, machines=600))
    assert f"The {loads.MOST_ROWS} heaviest of 600." in words


def test_the_page_is_repeatable_and_names_no_address():
    page = render(small_plan(), ".html")
    assert page == render(small_plan(), ".html")
    assert page.startswith(b"<!doctype html>")
    assert not re.search(rb"https?:|url\(|@import|\ssrc=", page)


def test_control_characters_are_spelt_out():
    assert r"a\x1b[2J\u202eb\x00" in words_of(named(["a\x1b[2J\u202eb\0"]))


def test_a_share_is_never_rounded_to_all_or_nothing():
    assert [percent(part, 100_000) for part in (0, 1, 99_999, 100_000)] == ["0%", "<0.1%", "99.9%", "100%"]


def test_a_notebook_keeps_only_the_summary_of_a_huge_or_empty_result():
    for result in large(jobs=notebook.MOST_OPERATIONS // 2 + 1, machines=2), without_schedule("unknown"):
        shown = result._repr_html_()
        assert html.escape(result.summary()) in shown
        assert len(shown) < 1000


def test_the_wrong_item_or_ending_is_refused():
    with pytest.raises(InputError, match="needs a Result or a Plan, not Instance"):
        render(Instance([]), ".html")
    with pytest.raises(InputError, match=r"not as '\.gif'"):
        render(small_plan(), ".gif")
