"""The page in Chromium, driven by mouse, keyboard and touch, and judged by its text and its pixels."""

from dataclasses import replace

import pytest

from blockshop import Instance, Job
from blockshop.report.clock import Clock
from blockshop.report.palette import BOUND, COLOURS
from tests.report.samples import AWKWARD_NAMES, large, named, one_by_one, small_cycle, small_plan, without_schedule

CAMERA, PLANNER = COLOURS[:2]
RED, GREEN, BLUE = range(3)


def settle(page):
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")


def text(page, selector):
    settle(page)
    return " ".join(page.inner_text(selector).split())


# Where a time of the small plan is on a canvas, a little below the labels, while all 10 ticks are shown.
SPOT = """([chart, lane, tick]) => {
    const canvas = document.querySelector(`#${chart} canvas`);
    const box = canvas.getBoundingClientRect();
    const lanes = document.querySelectorAll(`#${chart} li`).length;
    return { canvas, box, x: (box.width * tick) / 10, y: (box.height * (lane + 0.72)) / lanes };
}"""


def point(page, lane, tick, chart="machines"):
    script = f"(place) => {{ const {{ box, x, y }} = ({SPOT})(place); return [box.x + x, box.y + y]; }}"
    return page.evaluate(script, [chart, lane, tick])


def colours(page, lane, tick, chart="machines", size=1):
    """The colours of a small square of a canvas, after any repaint that is due."""
    script = f"""async ([place, size]) => {{
        await new Promise(requestAnimationFrame);
        const {{ canvas, x, y }} = ({SPOT})(place);
        return [...canvas.getContext("2d").getImageData(x - size / 2, y - size / 2, size, size).data];
    }}"""
    data = page.evaluate(script, [[chart, lane, tick], size])
    return {"#" + bytes(data[at : at + 3]).hex() for at in range(0, len(data), 4)}


def lit(page):
    """The blocks of the small plan that have their full colour."""
    places = {
        "video on red": (RED, 0.5, "machines"),
        "video on blue": (BLUE, 5.5, "machines"),
        "video from camera": (0, 5.5, "transmitters"),
        "map on red": (RED, 4.5, "machines"),
        "map on green": (GREEN, 4.5, "machines"),
        "ping on red": (RED, 9.2, "machines"),
    }
    return {name for name, place in places.items() if colours(page, *place) <= {CAMERA, PLANNER}}


VIDEO = {"video on red", "video on blue", "video from camera"}
MAP = {"map on red", "map on green"}
EVERYTHING = VIDEO | MAP | {"ping on red"}


def test_blocks_retuning_and_the_bound_are_drawn_where_they_belong(show):
    page = show(small_plan())
    idle = colours(page, GREEN, 1.5, size=4)
    assert len(idle) == 1
    assert colours(page, RED, 0.5) == colours(page, BLUE, 8.5) == {CAMERA} != idle
    assert colours(page, RED, 4.5) == colours(page, GREEN, 6.5) == {PLANNER}
    assert colours(page, RED, 7.5) == colours(page, BLUE, 4.5) == idle
    assert len(colours(page, 0, 4.5, "transmitters", size=4)) > 1, "the camera's retuning is hatched"
    assert colours(page, 1, 3.5, "transmitters", size=4) == idle, "a first block needs no retuning"
    assert BOUND in colours(page, GREEN, 8, size=12)
    assert text(page, "#flag") == "bound 800 ns"


def test_hovering_lights_all_of_a_packets_blocks_and_tells_of_them(show):
    page = show(small_plan())
    assert lit(page) == EVERYTHING
    page.mouse.move(*point(page, RED, 1))
    assert lit(page) == VIDEO
    assert text(page, "#tooltip") == (
        "video From camera Size 500 B Lasts 400 ns Start End Channels To Retunes "
        "0 µs 0.4 µs red screen no 0.5 µs 0.9 µs blue radio yes"
    )
    page.mouse.move(*point(page, 1, 5, "transmitters"))
    assert lit(page) == MAP
    assert "Release 200 ns Deadline 900 ns (200 ns to spare)" in text(page, "#tooltip")
    page.mouse.move(*point(page, GREEN, 1))
    assert lit(page) == EVERYTHING
    assert page.is_hidden("#tooltip")


def test_a_click_holds_a_packet_until_it_is_closed(show):
    page = show(small_plan())
    page.mouse.click(*point(page, GREEN, 5))
    page.mouse.move(0, 0)
    assert lit(page) == MAP
    assert "red, green logger, brakes" in text(page, "#details")
    page.click("#close")
    assert lit(page) == EVERYTHING
    assert page.is_hidden("#details")


def test_search_finds_packets_by_name_sender_and_receiver(show):
    page = show(small_plan())
    for query, blocks, count in [
        ("VID", VIDEO, "1 packet"),
        ("planner", MAP | {"ping on red"}, "2 packets: Enter steps through them"),
        ("brakes", MAP, "1 packet"),
        ("nobody", EVERYTHING, "No match"),
    ]:
        page.fill("#search", query)
        assert (lit(page), text(page, "#matches")) == (blocks, count)
    page.fill("#search", "logger")
    for name in "map", "ping", "map":
        page.press("#search", "Enter")
        assert text(page, "#details h4") == name
    page.press("#search", "Escape")
    assert lit(page) == EVERYTHING


def test_the_mouse_zooms_about_the_pointer_and_pans_within_the_schedule(show):
    page = show(small_plan())
    whole = text(page, "#range")
    assert whole == "0 µs to 1 µs"
    page.mouse.move(*point(page, GREEN, 0.001))
    page.mouse.wheel(100, 0)
    assert text(page, "#range") == whole
    page.keyboard.down("Control")
    page.mouse.wheel(0, -100)
    page.keyboard.up("Control")
    page.wait_for_selector("#fit[aria-disabled=false]")
    assert text(page, "#range").startswith("0 µs to 0.70")
    page.click("#fit")
    page.click("#zoom-in")
    assert text(page, "#range") == "0.25 µs to 0.75 µs"
    assert colours(page, BLUE, 4.5) != colours(page, BLUE, 5.5) == {CAMERA}
    page.mouse.move(*point(page, GREEN, 9))
    page.mouse.down()
    page.mouse.move(*point(page, GREEN, 1), steps=3)
    page.mouse.up()
    assert text(page, "#range") == "0.5 µs to 1 µs"
    assert page.is_hidden("#details"), "a drag is not a click"
    page.click("#overview", position={"x": 2, "y": 5})
    assert text(page, "#range") == "0 µs to 0.5 µs"


def test_the_keyboard_reaches_every_block(show):
    page = show(small_plan())
    page.focus("#fit")
    page.keyboard.press("Tab")
    for key, spoken in [
        ("ArrowRight", "video on red, 0 ns to 400 ns"),
        ("ArrowRight", "map on red, 400 ns to 700 ns"),
        ("ArrowDown", "map on green, 400 ns to 700 ns"),
        ("ArrowDown", "video on blue, 500 ns to 900 ns"),
        ("ArrowDown", "video on blue, 500 ns to 900 ns"),
        ("ArrowUp", "map on green, 400 ns to 700 ns"),
        ("ArrowUp", "map on red, 400 ns to 700 ns"),
        ("End", "ping on red, 900 ns to 1 µs"),
    ]:
        page.keyboard.press(key)
        assert text(page, "#spoken") == spoken
    for key, shown in [("Enter", "0.6 µs to 1 µs"), ("Shift+ArrowLeft", "0.5 µs to 0.9 µs"), ("0", "0 µs to 1 µs")]:
        page.keyboard.press(key)
        assert text(page, "#range") == shown
    page.keyboard.type("/0-")
    assert page.input_value("#search") == "0-"


def test_a_phone_taps_and_pinches(show):
    page = show(small_plan(), viewport={"width": 360, "height": 1100}, has_touch=True, is_mobile=True)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.touchscreen.tap(*point(page, BLUE, 7))
    assert text(page, "#details h4") == "video"
    touch = page.context.new_cdp_session(page)
    for kind, ticks in [("touchStart", (4, 6)), ("touchMove", (3, 7)), ("touchMove", (2.5, 7.5)), ("touchEnd", ())]:
        fingers = [dict(zip("xy", point(page, GREEN, tick), strict=True)) for tick in ticks]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
        settle(page)
    begin, end = (float(time.split()[0]) for time in page.text_content("#range").split(" to "))
    assert (begin, end) == pytest.approx((0.3, 0.7), abs=0.02)


def test_the_details_never_cover_the_block_that_they_describe(show):
    page = show(small_plan(), viewport={"width": 400, "height": 600})
    page.fill("#search", "video")
    page.focus("#machines .scroller")
    for key in "ArrowDown", "ArrowDown":
        page.keyboard.press(key)
    assert text(page, "#spoken").startswith("video on blue")
    assert page.evaluate("([x, y]) => document.elementFromPoint(x, y).tagName", point(page, BLUE, 7)) == "CANVAS"


def test_the_theme_follows_the_system_until_it_is_switched(show):
    page = show(small_plan(), color_scheme="dark")
    assert max(colours(page, GREEN, 1.5)) < "#400000"
    page.click("#theme")
    assert min(colours(page, GREEN, 1.5)) > "#e00000"


def test_names_stay_text(show):
    page = show(named(AWKWARD_NAMES))
    assert page.locator("#machines bdi").all_inner_texts() == AWKWARD_NAMES
    assert page.locator(".loads bdi").all_inner_texts()[: len(AWKWARD_NAMES)] == AWKWARD_NAMES
    for name in AWKWARD_NAMES:
        page.fill("#search", name)
        assert text(page, "#details h4") == name
    assert page.title() == "Schedule: Makespan 30 ns"
    assert (page.locator("script").count(), page.locator("img").count()) == (2, 0)


@pytest.mark.parametrize(
    ("tick", "duration"), [("1 ps", 2**58 + 1), ("0.25", 4001), ("12.5 us", 80), ("1e3 s", 7), ("8/3 ns", 1000)]
)
def test_the_script_and_python_write_times_alike(show, tick, duration):
    page = show(one_by_one(Instance([Job("J", duration, ["M"], release=duration)], tick=tick)))
    page.fill("#search", "J")
    clock = Clock(tick)
    assert text(page, "#spoken") == f"J on M, {clock.text(duration)} to {clock.text(2 * duration)}"


def test_the_work_of_a_repaint_is_bounded_by_the_screen_and_not_by_the_schedule(show):
    page = show(large(jobs=60_000, machines=8))
    page.evaluate(
        """() => {
            window.shapes = 0;
            for (const method of ["fillRect", "roundRect", "fillText"]) {
                const draw = CanvasRenderingContext2D.prototype[method];
                CanvasRenderingContext2D.prototype[method] = function (...given) { shapes++; draw.apply(this, given); };
            }
        }"""
    )
    assert page.is_visible("#crowded")
    for act in [lambda: page.fill("#search", "J"), *[lambda: page.click("#zoom-in")] * 8]:
        page.evaluate("shapes = 0")
        act()
        settle(page)
        assert 0 < page.evaluate("shapes") < 15_000
    assert page.is_hidden("#crowded")
    assert page.locator("#transmitters li").count() < 30


def test_search_scrolls_to_one_of_many_machines_and_jobs(show):
    page = show(large(jobs=30_000, machines=400))
    page.fill("#search", "J2999")
    assert text(page, "#matches") == "1 job", "a whole name does not also find J29990"
    assert text(page, "#details tbody") == "140 150 M398, M399"
    assert "M398" in page.locator("#machines bdi").all_inner_texts()
    assert "J2999" in page.locator("#transmitters bdi").all_inner_texts()


def test_a_result_without_its_instance_is_drawn_by_job(show):
    page = show(replace(small_plan().result, instance=None))
    assert page.locator("#machines bdi").all_inner_texts() == ["blue", "green", "red"]
    assert page.locator("#transmitters bdi").all_inner_texts() == ["video", "map", "ping"]


def test_a_page_without_a_schedule_runs_cleanly(show):
    page = show(without_schedule("infeasible"), color_scheme="dark")
    assert text(page, "h1") == "No schedule exists"
    assert page.get_attribute("html", "data-theme") == "dark"


def test_a_notebook_shows_two_working_charts_side_by_side(show):
    page = show(f'<meta charset="utf-8">{small_plan()._repr_html_()}{named(AWKWARD_NAMES)._repr_html_()}')
    for frame, name in zip(page.frames[1:], ["video", AWKWARD_NAMES[0]], strict=True):
        frame.fill("#search", name)
        assert frame.wait_for_selector("#details h4").inner_text() == name
        assert frame.evaluate("document.documentElement.scrollHeight <= innerHeight + 120")


def test_a_cycle_wraps_and_its_table_sorts_and_finds(show):
    page = show(small_cycle(distances={"pump": "0 m", "valve": "0.25 us", "panel": "0 m"}))
    page.focus("#machines .scroller")
    page.keyboard.press("ArrowRight")
    assert "late.0" in text(page, "#details")
    assert page.locator("#details tbody td").all_inner_texts()[:3] == ["8 µs", "8 µs", "12 µs"]
    for order in (["beat", "late"], ["late", "beat"]):
        page.click("#streams thead >> text=Stream")
        assert page.locator("#streams tbody th").all_inner_texts() == order
    page.click("#streams thead >> text='Offset'")
    assert page.locator("#streams tbody th").all_inner_texts() == ["late", "beat"]
    page.click("#streams tbody >> text=beat")
    settle(page)
    assert page.locator("#details tbody td").all_inner_texts()[:3] == ["4 µs", "4.25 µs", "6.25 µs"]
