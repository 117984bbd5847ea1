"""The page, driven in headless Chromium."""

import shutil
from itertools import combinations

import pytest

from aloc_trace import Problem, audit, render, trace
from tests.support import AWKWARD, PAPER, uniform_problem

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=FLAGS)


@pytest.fixture
def opened(browser, folder):
    """Afterwards, nothing may have gone to the console or been asked of the network."""
    page, trouble = browser.new_page(offline=True), []
    page.on("console", trouble.append)
    page.on("pageerror", trouble.append)
    page.on("request", lambda asked: asked.url.startswith("file:") or trouble.append(asked.url))

    def show(events, link=""):
        render(events, "a.html")
        page.goto((folder / "a.html").as_uri() + link)
        return page

    yield show
    page.close()
    assert trouble == []


def picture(page):
    return page.locator("#plane").evaluate("canvas => canvas.toDataURL()")


def test_stepping_by_link_keys_slider_and_play(opened):
    page = opened(trace(PAPER), "#r=2")
    assert page.inner_text("#verdict strong").lower() == "verified"
    assert (page.inner_text("#x"), page.inner_text("#s")) == ("(63, 57)", "[3, 3.5, 2, 3.5]")
    assert "−0.4142" in page.inner_text("#slopes")
    assert "(103, 57)" in page.inner_text("#candidates")
    before = picture(page)
    page.keyboard.press("ArrowRight")
    assert (page.inner_text("#x"), page.url[-4:]) == ("(73, 57)", "#r=3")
    assert picture(page) != before
    page.locator("#slider").fill("2")
    assert picture(page) == before
    page.click("#play")
    page.wait_for_url("**#r=4")
    assert "the point (73, 36)" in page.inner_text("#outcome")


def test_zoom_and_hover(opened):
    page = opened(trace(PAPER))
    before = picture(page)
    page.click("#zoom-in")
    assert picture(page) != before
    page.click("#zoom-all")
    assert picture(page) == before
    page.keyboard.press("End")
    page.click("#zoom-step")
    page.hover("#plane")
    assert "340.2203" in page.inner_text("#tip")


def test_a_failing_audit_opens_at_the_bad_step(opened):
    page = opened(audit(PAPER, [(63, 97), (63, 90), (63, 57), (63, 46)]))
    assert page.inner_text("#heading") == "Iteration r = 2"
    assert "a₁ is steeper" in page.inner_text("#verdict")
    assert opened(audit(PAPER, [(0, 0)])).inner_text("#heading") == "No iteration holds"


def test_names_stay_text(opened):
    page = opened(trace(AWKWARD))
    assert page.inner_text("h1") == page.title() == AWKWARD.name.replace("\x1b", "\\x1b")
    assert (page.locator("script").count(), page.locator("b").count()) == (2, 0)


def test_a_link_to_a_step_that_is_not_there_says_so(opened, monkeypatch):
    monkeypatch.setattr("aloc_trace.figures.views.page.states_kept", lambda m: 2)
    page = opened(trace(PAPER), "#r=2")
    assert page.inner_text("#missing").startswith("Step 2 was left out of this page")
    assert page.inner_text("#heading") == "Iteration r = 3"
    page.keyboard.press("ArrowRight")
    assert page.is_hidden("#missing")
    page.goto(page.url.replace("#r=4", "#r=9"))
    page.wait_for_selector("text=There is no step 9: the last is 4.")


@pytest.mark.parametrize("m", [4, 12, 90])
def test_slopes_do_not_pile_up(opened, m):
    page = opened(trace(Problem.from_points(PAPER.points, orientations=f"uniform:{m}")))
    boxes = page.evaluate("""() => {
        const boxes = [], fillText = CanvasRenderingContext2D.prototype.fillText;
        CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
            if (text[0] === ":") boxes.push([x - 16, x + this.measureText(text).width, y]);
            fillText.call(this, text, x, y);
        };
        draw();
        return boxes;
    }""")
    assert len(boxes) >= 5
    for (left, right, y), (start, end, v) in combinations(boxes, 2):
        assert right < start or end < left or abs(y - v) > 14


def test_methods_are_compared_and_each_is_stepped_through(opened):
    page = opened([trace(PAPER, method=m) for m in ("paper", "long-step", "first-descent")])
    assert page.inner_text("#runs tbody").split() == [
        *("paper", "paper", "4", "verified", "long-step", "long-step", "2", "verified"),
        *("first-descent", "first-descent", "6", "verified"),
    ]
    assert page.inner_text("#outcome").endswith("along a7 to the nearest candidate.")
    page.click("text=long-step")
    assert page.inner_text("#outcome").endswith("along a7 to (63, 46), across 2 lines.")
    page.keyboard.press("End")
    assert page.url.endswith("#run=2&r=2")
    page.goto(page.url.replace("run=2&r=2", "run=3&r=0"))
    page.wait_for_selector("text=method first-descent")
    assert "along a6 " in page.inner_text("#outcome")


def test_of_several_runs_the_page_opens_at_a_fault(opened):
    answer = audit(PAPER, [(73, 36)], answer_only=True)
    page = opened(
        {"<b>ours": trace(PAPER), "answer": answer, "bad": audit(PAPER, [(63, 97), (63, 90)])}
    )
    assert page.inner_text("#verdict strong").lower() == "rejected"
    page.click("button:text-is('answer')")
    assert page.inner_text("#heading") == "No walk was judged"
    page.click("text=<b>ours")
    assert (page.inner_text("#x"), page.locator("b").count()) == ("(63, 97)", 0)


def test_a_long_walk(opened):
    page = opened(trace(uniform_problem(500)), "#r=300")
    page.click("#zoom-walk")
    assert page.inner_text("#heading") == "Iteration r = 300"
    assert "lines shown" in page.inner_text("#notes")
