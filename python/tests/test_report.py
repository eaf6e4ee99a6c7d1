"""The report in a real browser: the Chromium on the PATH."""

import json
import os
import shutil
import subprocess

import pytest
from playwright.sync_api import sync_playwright

import wavelane

HOSTILE = "</script><img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def browser():
    program = next(
        filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"]))
    )
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=program, chromium_sandbox=os.geteuid() != 0
        )


@pytest.fixture
def show(browser, tmp_path):
    """Opens a plan's report, and afterwards checks that the page neither complained nor fetched
    anything.
    """
    page, incidents, file = browser.new_page(), [], tmp_path / "report.html"
    page.on("console", lambda message: incidents.append(message.text))
    page.on("pageerror", lambda error: incidents.append(error.message))
    page.on("dialog", lambda dialog: (incidents.append(dialog.message), dialog.dismiss()))
    page.on(
        "request", lambda request: request.url == file.as_uri() or incidents.append(request.url)
    )

    def open_report(plan):
        file.write_text(plan.report(), encoding="utf-8")
        page.goto(file.as_uri())
        return page

    yield open_report
    assert incidents == []


def test_choosing_a_lightpath_highlights_it(show, france):
    page = show(wavelane.solve(france))
    assert page.inner_text("#headline") == "8 converters: proved optimal"
    assert page.locator(".card").count() == 2 and page.locator("#map-highlight path").count() == 0
    pixels = "document.querySelector('#spectrum').toDataURL()"
    before = page.evaluate(pixels)
    page.fill("#search", "nice LILLE")
    page.click("#lightpaths tbody tr")
    assert "Nice" in page.inner_text("tr.selected") and "Lille" in page.inner_text("#chosen")
    assert page.locator("#map-highlight path").count() == 2 and page.evaluate(pixels) != before


def test_names_stay_text(show, france):
    data = json.loads(
        json.dumps(france.to_dict()).replace("Reims", HOSTILE).replace("France", "{{data}}<!--")
    )
    page = show(wavelane.solve(wavelane.from_dict(data)))
    assert all(
        HOSTILE in page.text_content(part) for part in ["#map", "#cards", "#sites", "#lightpaths"]
    )
    assert page.locator("img").count() == 0 and "{{data}}<!--" in page.title()


@pytest.mark.parametrize("objective", ["converters", "blocking", "wavelengths"])
def test_every_rule_without_coordinates(show, root, objective):
    instance = wavelane.load(root / "crates/wavelane-io/tests/fixtures/instance-1.json")
    page = show(wavelane.solve(instance, objective))
    assert page.locator("#lightpaths tbody tr").count() == 8 and "NaN" not in page.inner_html(
        "main"
    )
    assert page.is_visible("#blocked") == (objective == "blocking")


@pytest.mark.filterwarnings("ignore::wavelane.Note", "ignore::wavelane.Doubt")
def test_warnings_backups_one_way_links_and_cwdm(show):
    ring = [{"from": start, "to": end, "one_way": True} for start, end in ["AB", "BC", "AC"]]
    paths = [{"id": HOSTILE, "route": ["A", "C"], "backup": {"route": ["A", "C"]}}]
    instance = wavelane.load(
        {"directed": True, "links": ring, "lightpaths": paths}, grid="1471-1611"
    )
    page = show(wavelane.solve(instance))
    assert "shares" in page.inner_text("#warnings") and page.locator("img").count() == 0
    assert "backup" in page.inner_text("#lightpaths") and "not carried" in page.inner_text(
        "#spectrum-legend"
    )
    page.hover("#spectrum", position={"x": 175, "y": 30})
    assert "channel 1471 nm" in page.get_attribute("#spectrum", "title")


def test_100000_lightpaths_make_a_small_page(show):
    plan = wavelane.solve(
        wavelane.generate("planted", nodes=1000, wavelengths=96, fibers=8), time_limit=0
    )
    page = show(plan)
    assert len(plan.to_dict()["lightpaths"]) >= 100_000 and page.locator("*").count() < 10_000
    page.fill("#search", "p1234")
    page.click("#lightpaths tbody tr")
    assert page.inner_text("#chosen").startswith("p1234")


def test_the_work_comes_first_in_the_planners_names(show, crowded):
    page = show(wavelane.solve(crowded, "retuning"))
    assert page.inner_text("h1") == "1 new circuit, 1 kept, 1 moved (hitless), 0 blocked"
    assert page.locator("#steps td").all_inner_texts()[:4] == ["1 (hitless)", "west", "C21", "C22"]
    assert page.locator("#work .group").all_inner_texts() == [
        "A: 2 tasks",
        "B: 2 tasks",
        "C: 1 task",
    ]
    page.select_option("#site", label="B")
    assert "pass through\tA and C\tC21\t192.1 THz, 1560.61 nm" in page.inner_text("#work tbody")
    assert "C: 1 task" not in page.inner_text("#work tbody")

    page = show(wavelane.solve(crowded, "blocking"))
    assert "no one wavelength" in page.inner_text("#lightpaths tbody tr")


def test_a_cut_is_chosen_on_the_map_or_in_its_table(show, crowded):
    page = show(wavelane.solve(crowded, "retuning"))
    assert not page.is_visible("#chosen-cut")
    page.locator("#map .target").first.click(force=True)
    assert "A – B is cut: 2 hit, 0 switched, 2 restored, 0 lost" in page.inner_text("#chosen-cut")
    assert (
        "A › C › B" in page.inner_text("#chosen-cut") and page.locator("#map-cut path").count() == 2
    )
    page.click("#cuts tbody tr")
    assert "bridge is cut: 2 hit, 0 switched, 0 restored, 2 lost" in page.inner_text("#chosen-cut")


def test_it_fits_a_phone_and_follows_dark_mode(show, crowded, france):
    background = "getComputedStyle(document.body).backgroundColor"
    overflows = (
        "[...document.querySelectorAll('html, section')].some(e => e.scrollWidth > e.clientWidth)"
    )
    for plan in [wavelane.solve(crowded, "retuning"), wavelane.solve(france)]:
        page = show(plan)
        page.set_viewport_size({"width": 390, "height": 800})
        page.emulate_media(color_scheme="light")
        page.reload()
        light = page.evaluate(background), page.locator("#spectrum").screenshot()
        page.emulate_media(color_scheme="dark")
        assert not page.evaluate(overflows)
        assert page.evaluate(background) == "rgb(17, 23, 29)" != light[0]
        assert page.locator("#spectrum").screenshot() != light[1]


def test_it_prints_every_row(show, france, tmp_path):
    plan = wavelane.solve(france)
    page = show(plan)
    page.fill("#search", "Nice")
    page.pdf(path=tmp_path / "report.pdf")
    command = ["pdftotext", "-layout", tmp_path / "report.pdf", "-"]
    text = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    table = text[text.index("Why no plan does better") : text.index("Work at each site")]
    rows = sum(" new " in line for line in table.splitlines())
    assert rows == len(plan.to_dict()["lightpaths"])
    assert page.locator("#lightpaths tbody tr").count() == 20


def test_a_flexible_grid_shows_blocks_and_what_still_fits(show):
    wide = {"id": "wide", "route": ["A", "B"], "width": 6, "fixed": 5}
    instance = {
        "wavelengths": 13,
        "grid": {"first_thz": 193.00625, "spacing_ghz": 12.5},
        "links": [{"from": "A", "to": "B"}],
        "lightpaths": [wide],
    }
    page = show(wavelane.solve(wavelane.from_dict(instance)))
    assert "still fits: 50 GHz" in page.locator("#map title").first.text_content()
    # A click on the block's last slot chooses it.
    room = page.locator("#spectrum").bounding_box()["width"] - 170 - 66
    page.click("#spectrum", position={"x": 170 + room * 9.5 / 13, "y": 30})
    assert "wide: A › B on channel 193.0875 THz, 75 GHz wide" in page.inner_text("#chosen")


def test_modes_show_their_materials_and_their_regenerators_on_the_map(show):
    instance = {
        "wavelengths": 8,
        "links": [{"from": "A", "to": "B", "km": 600}, {"from": "B", "to": "C", "km": 600}],
        "modes": [{"id": HOSTILE, "gbps": 100, "width": 2, "cost": 5, "reach_km": 700}],
        "demands": [{"id": "far", "from": "A", "to": "C", "gbps": 200}],
    }
    page = show(wavelane.solve(wavelane.from_dict(instance), objective="cost"))
    materials = page.inner_text("#materials")
    assert "B: cost 20, 1 regenerator" in materials and "A: cost 10" in materials
    assert HOSTILE in materials and HOSTILE in page.inner_text("#lightpaths")
    assert sorted(page.locator("#map text").all_text_contents()) == ["1", "A", "B", "C"]
