"""The page in a real browser. Every test also fails on a console message or a request."""

import shutil
from contextlib import contextmanager

import pytest

from tests.report.plans import IMAGE, LINK, MARKUP, SCRIPT, report

api = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
expect = api.expect
expect.set_options(timeout=30_000)  # a busy machine is no failure

TODAY, PLAN, FIXED = range(3)


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        pytest.skip("there is no chromium on PATH")
    path = tmp_path_factory.mktemp("page") / "plan.html"
    report().write(path, [])

    @contextmanager
    def open_page(**options):
        page, faults, requests = browser.new_page(**options), [], []
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", faults.append)
        page.on("request", lambda request: requests.append(request.url))
        page.goto(path.as_uri())
        yield page
        page.close()
        assert faults == []
        assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]

    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=["--disable-gpu"])
        yield open_page
        browser.close()


@pytest.fixture
def page(opened):
    with opened(viewport={"width": 1280, "height": 1400}) as page:
        yield page


def box(page, system, index):
    return page.locator("#spectrum .trace.bars").nth(system).locator(".point path").nth(index)


def middle(page, system, index):
    frame = box(page, system, index).bounding_box()
    return frame["x"] + frame["width"] / 2, frame["y"] + frame["height"] / 2


def expect_tooltip(page, system, index, lines):
    page.mouse.move(*middle(page, system, index))
    expect(page.locator("#spectrum .hovertext tspan.line")).to_have_text(lines)


def expect_range(page, low, high):
    """Of the spectrum and the map alike, to half a megahertz."""
    page.wait_for_function(
        """(wanted) => ["spectrum", "map"].every((id) => document.getElementById(id)
            .layout.xaxis.range.every((end, side) => Math.abs(end - wanted[side]) < 0.5))""",
        arg=[low, high],
    )


def names_in(page, table):
    return page.locator(f"#{table} td:first-child")


def test_hovering_and_names_that_stay_text(page):
    news = ["News", "110 MHz, 10 MHz wide, H", "C/I 20.00 dB", "Margin 2.00 dB over 18 dB"]
    expect_tooltip(page, TODAY, 0, [*news, f"Worst interferer: {IMAGE} of West"])
    moved = [SCRIPT, "155 MHz, 10 MHz wide, H", "C/I clear", "Today: 125 MHz, C/I 23.01 dB"]
    expect_tooltip(page, PLAN, 1, moved)
    harm = "C/I 23.01 dB today, clear under the plan"
    expect_tooltip(page, FIXED, 1, [f"Trunk of {LINK}", "130 MHz, 10 MHz wide, H", harm])
    expect(page.locator("#spectrum .bartext").filter(has_text=MARKUP)).to_have_count(2)
    expect(page.locator("#spectrum .annotation-text").last).to_contain_text(LINK)
    expect(page.locator("#listed li").last).to_contain_text(SCRIPT)
    expect(page.locator("h1")).to_have_text(IMAGE)
    expect(page.locator("main img, main a[href], svg a")).to_have_count(0)
    assert page.evaluate("window.ran") is None


def test_zooming_moves_every_system_and_the_map_together(page):
    beacon = page.locator("#spectrum .bartext").filter(has_text="Beac")
    expect(beacon).to_have_count(0)
    page.mouse.move(*middle(page, PLAN, 0))
    end = middle(page, PLAN, 3)
    page.mouse.down()
    five_mhz = box(page, PLAN, 0).bounding_box()["width"] / 2
    page.mouse.move(end[0] + five_mhz, end[1], steps=3)
    page.mouse.up()
    expect_range(page, 170, 185)
    expect(beacon).to_have_count(2)
    page.mouse.dblclick(*end)
    expect_range(page, 100, 200)

    names_in(page, "carriers").last.click()
    expect_range(page, 178, 182)
    expect(page.locator("tr.picked")).to_contain_text("Beacon")
    page.locator("[data-title='Whole band']").click()
    expect_range(page, 100, 200)


def test_the_slider_and_the_front_show_the_other_plans(page):
    title = page.locator("#spectrum .annotation-text").nth(PLAN)
    expect(title).to_have_text("Plan: 2 moved, every carrier is clear")
    page.locator("#moves").press("ArrowLeft")
    expect(title).to_have_text("Plan: 1 moved, 1 of 4 interfered with, worst C/I 23.01 dB")
    expect(page.locator("output")).to_contain_text("--max-moves 1")
    expect(page.locator("#listed li")).to_have_text(
        ["News: 110 MHz → 170 MHz, C/I 20.00 dB → clear"]
    )
    assert middle(page, PLAN, 1)[0] == middle(page, TODAY, 1)[0] < middle(page, PLAN, 0)[0]

    page.locator("#front .point").first.click(force=True)
    expect(title).to_contain_text("Plan: 0 moved")
    expect(page.locator("#moves")).to_have_value("0")


def test_sorting_knows_numbers_words_and_empty_cells(page):
    def sort_by(heading, *order):
        page.locator("#carriers").get_by_role("button", name=heading).first.click()
        expect(names_in(page, "carriers")).to_have_text(list(order))

    sort_by("Bandwidth", "Beacon", "News", SCRIPT, MARKUP)
    sort_by("C/I before (dB)", "News", SCRIPT, MARKUP, "Beacon")
    sort_by("C/I before (dB)", MARKUP, "Beacon", SCRIPT, "News")
    sort_by("Shift", SCRIPT, "News", MARKUP, "Beacon")
    sort_by("Shift", "News", SCRIPT, MARKUP, "Beacon")


def test_with_scripts_off_the_figures_pictures_and_tables_still_show(opened):
    with opened(java_script_enabled=False) as page:
        assert page.locator("dd").first.inner_text() == "20.00 dB → clear"
        assert names_in(page, "carriers").all_inner_texts() == ["News", SCRIPT, MARKUP, "Beacon"]
        pictures = page.locator(".sketch").all()
        assert [picture.is_visible() for picture in pictures] == [True] * 4
        assert page.locator("#spectrum .name").all_text_contents().count(MARKUP) == 2
        assert not page.locator("#moves").is_visible()
