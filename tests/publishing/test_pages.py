"""The pages in reports/, as a browser with no network shows them."""

import re
from pathlib import Path
from urllib.parse import unquote, urlencode, urlparse
from urllib.request import url2pathname

import pytest
from browsers import chromium
from projects import ROOT

pytestmark = pytest.mark.browser
REPORTS = ROOT / "reports"
PAPERS = ["rheinfurth_1985", "patil_1986", "gray_1985", "abernethy_1985", "powell_2011"]
PAGES = sorted(REPORTS.rglob("*.html"))


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def phone(browser):
    with browser.new_context(offline=True, viewport={"width": 390, "height": 740}) as context:
        yield context.new_page()


def faults(page, path):
    found = []
    page.on("request", lambda r: r.url == path.as_uri() or r.url.startswith("data:") or found.append(f"loads {r.url}"))
    page.on("pageerror", lambda error: found.append(f"script: {error}"))
    page.goto(path.as_uri())
    found += page.evaluate(
        """() => {
        const all = selector => [...document.querySelectorAll(selector)], found = [];
        const prose = all("p, li, h1, h2, h3, td, figcaption").map(element => element.innerText).join(" ");
        if (/\\$|\\\\[a-z]{2}|\\*\\*|\\bnan\\b|np\\.float/.test(prose)) found.push("markup shows in the text");
        if (all(".math").some(math => !math.querySelector("svg[aria-label] use"))) found.push("not typeset");
        if (all("use").some(use => !document.querySelector(use.href.baseVal))) found.push("a glyph is missing");
        if (all("img").some(img => !img.naturalWidth || img.alt.length < 20)) found.push("a broken figure or alt");
        const ids = all("[id]").map(element => element.id);
        if (new Set(ids).size < ids.length) found.push("an id is repeated");
        all("details").forEach(fold => fold.open = true);
        if (document.documentElement.scrollWidth > innerWidth) found.push("overflows");
        return found;
    }"""
    )
    for link in set(page.eval_on_selector_all("a", "links => links.map(a => a.href)")):
        address = urlparse(link)
        if address.scheme != "file":
            continue
        anchor = unquote(address.fragment)
        target = Path(url2pathname(address.path))
        if not target.is_file() or (anchor and f'id="{anchor}"' not in target.read_text("utf-8")):
            found.append(f"dead link {link}")
    return found


@pytest.mark.parametrize("path", PAGES, ids=[path.stem for path in PAGES])
def test_a_page_is_whole_offline_and_fits_a_phone(phone, path):
    assert faults(phone, path) == []
    assert path.stem in ("index", "blades", "your_data") or phone.locator(".math svg").count() > 0


def test_each_fault_would_be_seen(phone, tmp_path):
    path = tmp_path / "bad.html"
    path.write_text(
        '<p style="width:999px">$x$ <a href="gone.html">a</a><img src="gone.png"><i class="math"></i>', "utf-8"
    )
    assert len(faults(phone, path)) == 6


def test_a_slider_changes_its_figure_with_no_kernel(phone):
    phone.goto((REPORTS / "course" / "1_survivors.html").as_uri())
    figure = phone.locator("figure.slider").first
    picture, value = figure.locator("img:visible").screenshot(), figure.locator("output").inner_text()
    figure.locator("input").press("ArrowRight")
    assert figure.locator("img:visible").screenshot() != picture and figure.locator("output").inner_text() != value


@pytest.mark.parametrize("name", PAPERS)
def test_a_papers_page_opens_on_its_conclusions_and_picture_and_is_short(browser, name):
    with browser.new_context(offline=True, viewport={"width": 1280, "height": 1000}) as context:
        page = context.new_page()
        page.goto((REPORTS / f"{name}.html").as_uri())
        assert 3 <= page.locator(".conclusions .conclusion").count() <= 6
        assert page.locator(".lead img").bounding_box()["y"] < 1000
        assert page.locator(".advice").bounding_box()["y"] < 500
        assert len(page.locator("body").inner_text().split()) <= 4500
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


@pytest.mark.parametrize("width", [1320, 1440, 1920])
def test_the_grid_never_covers_the_contents(browser, width):
    with browser.new_context(offline=True, viewport={"width": width, "height": 900}) as context:
        page = context.new_page()
        page.goto((REPORTS / "rheinfurth_1985.html").as_uri() + "#sweep")
        contents = page.locator("nav").bounding_box()
        grid = page.locator(".grid").bounding_box()
        assert contents["x"] + contents["width"] <= grid["x"] < grid["x"] + grid["width"] <= width


def test_the_front_page_opens_on_the_rules_and_all_five_papers(browser):
    with browser.new_context(offline=True, viewport={"width": 1440, "height": 800}) as context:
        page = context.new_page()
        page.goto((REPORTS / "index.html").as_uri())
        assert page.locator(".rules li").count() in (5, 6) and page.locator(".shelf ol li").count() == 5
        overview = page.locator(".overview").bounding_box()
        assert overview["y"] + overview["height"] < 800


def test_a_slider_agrees_with_its_figure_after_back(phone):
    phone.goto((REPORTS / "course" / "1_survivors.html").as_uri())
    figure = phone.locator("figure.slider").first
    figure.locator("input").press("ArrowRight")
    phone.get_by_role("link", name="All reports").click()
    phone.go_back()
    assert figure.locator("img").nth(int(figure.locator("input").input_value())).is_visible()


@pytest.mark.parametrize("name", PAPERS)
def test_every_run_of_a_paper_shows_a_whole_first_screen(phone, name):
    path = REPORTS / f"{name}.html"
    assert path.stat().st_size < 3e6
    phone.goto(path.as_uri())
    runs = phone.eval_on_selector_all("template.run", "runs => runs.map(run => JSON.parse(run.dataset.settings))")
    assert len(runs) >= 3
    for settings in runs:
        phone.evaluate("address => history.pushState(null, '', address)", f"?{urlencode(settings)}")
        phone.evaluate("dispatchEvent(new PopStateEvent('popstate'))")
        phone.wait_for_function("document.querySelector('.lead img').naturalWidth > 0")
        assert phone.locator(".headline, .advice, .chosen pre").count() == 3
        assert not re.search(r"\bnan\b|\binf\b|\*\*", phone.locator("header").inner_text()), settings
        assert phone.evaluate("document.documentElement.scrollWidth <= innerWidth")


@pytest.mark.parametrize("name", [*PAPERS, "blades"])
def test_shown_code_fits_its_column(browser, name):
    with browser.new_context(offline=True, viewport={"width": 1280, "height": 800}) as context:
        page = context.new_page()
        page.goto((REPORTS / f"{name}.html").as_uri())
        too_wide = "all => all.filter(code => code.scrollWidth > code.clientWidth).map(code => code.innerText)"
        assert page.eval_on_selector_all("main > .source pre", too_wide) == []
