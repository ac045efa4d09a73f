from dataclasses import replace

from blockshop import Block, Result, Schedule
from blockshop.cli.progress import Progress, displayed
from blockshop.cli.steps import Steps


def result(makespan):
    schedule = None if makespan is None else Schedule([Block("A", 0, makespan, ("M1",))])
    return Result(status="feasible", schedule=schedule, lower_bound=100, algorithm="search", proof="", seconds=0.0)


def test_plain_lines_come_only_with_news_and_at_most_once_a_second(capsys):
    progress = Progress()
    events = [(0.1, None), (1.1, None), (1.2, 120), (1.9, 110), (2.2, 110), (9.0, 110), (9.1, 105), (40.0, 105)]
    with displayed(progress, quiet=False) as refresh:
        for seconds, makespan in events:
            progress.seconds = lambda seconds=seconds: seconds
            progress.improved(result(makespan))
            refresh()
    assert capsys.readouterr().err.splitlines() == [
        "   1.1 s  no schedule yet  bound 100",
        "   2.2 s  best 110  bound 100  gap 10%",
        "   9.1 s  best 105  bound 100  gap 5%",
        "  40.0 s  best 105  bound 100  gap 5%",
    ]


def test_reading_is_charged_to_the_time_limit():
    progress = Progress()
    progress.seconds = lambda: 3.0
    assert [progress.remaining(limit) for limit in (10, 2, None)] == [7, 0, None]


def test_the_best_so_far_is_presented_with_the_time_that_has_passed():
    progress = Progress()
    assert progress.best() is None
    progress.seconds = lambda: 3.0
    progress.improved(result(110), lambda found: replace(found, algorithm="presented"))
    assert progress.best() == replace(result(110), algorithm="presented", seconds=3.0)


def test_a_step_is_told_only_once_it_has_taken_a_second(capsys):
    now = 0.0
    steps = Steps(lambda: now)
    for what, moments in ("reading a\x1b.csv", [0.5, 1.1, 5.0, 11.2]), ("verifying", [11.9]), ("writing", [13.0]):
        with steps.doing(what), steps.doing("a part of that"):
            for now in moments:  # noqa: B007 (it is the clock)
                steps.refresh()
    now = 100.0
    steps.refresh()
    lines = ["   1.1 s  reading a\\x1b.csv", "  11.2 s  reading a\\x1b.csv", "  13.0 s  writing"]
    assert capsys.readouterr().err.splitlines() == lines
