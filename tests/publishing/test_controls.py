"""The controls on a page, in a real browser with no network and a phone's width."""

import pytest
from browsers import chromium

pytestmark = pytest.mark.browser


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser, built_paper):
    with browser.new_context(offline=True, viewport={"width": 390, "height": 800}) as context:
        page = context.new_page()
        errors = []
        page.on("pageerror", lambda error: errors.append(error))
        page.goto((built_paper / "reports" / "block.html").as_uri())
        yield page
        assert errors == []


def weight(page):
    return page.locator(".advice strong").inner_text()


def chosen(page):
    return page.eval_on_selector_all("select", "selects => selects.slice(0, 3).map(select => select.value)")


def test_a_choice_by_keyboard_changes_the_whole_first_screen_and_marks_what_differs(page):
    picture = page.locator(".lead img").screenshot()
    page.locator("[name=side]").focus()
    for key in ("ArrowDown", "Tab", "ArrowDown"):
        page.keyboard.press(key)
    page.wait_for_function("document.querySelector('.lead img').naturalWidth > 0")
    assert weight(page) == "48" and page.locator(".lead img").screenshot() != picture
    assert page.locator(".headline mark").all_inner_texts() == ["16."]
    verdicts = page.locator(".conclusions .verdict").all_inner_texts()
    assert verdicts == [
        "does not hold",
        "does not hold, if dry",
        "holds",
    ]
    assert page.locator(".conclusion").nth(2).locator("mark").count() == 0
    assert page.locator(".chosen pre").inner_text() == "reliab build block -p side=4 -p depth=3"
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_the_choice_is_in_the_address_and_survives_back_and_a_link_within_the_page(page):
    page.select_option("[name=side]", "4")
    page.select_option("[name=depth]", "3")
    page.get_by_role("link", name="See why").first.click()
    sent = page.context.new_page()
    sent.goto(page.url)
    assert weight(sent) == "48" and chosen(sent) == ["4", "3", "solid"]

    page.get_by_role("link", name="All reports").click()
    for expected, values in [("48", ["4", "3"]), ("48", ["4", "3"]), ("16", ["4", "1"]), ("9", ["3", "1"])]:
        page.go_back()
        assert weight(page) == expected and chosen(page)[:2] == values
    assert page.locator("mark:visible").count() == 0


def test_a_combination_that_was_not_run_gives_way_to_the_nearest_and_says_so(page):
    page.select_option("[name=core]", "hollow")
    assert chosen(page) == ["3", "3", "hollow"] and "Depth" in page.locator(".remark").inner_text()
    page.goto(page.url.replace("depth=3", "depth=7"))
    assert weight(page) == "9" and "baseline" in page.locator(".remark").inner_text()


def test_a_picture_is_marked_only_if_it_differs(page):
    page.select_option("[name=depth]", "3")
    assert page.locator(".redrawn").count() == 0
    page.select_option("[name=side]", "4")
    assert page.locator(".redrawn").count() == 1


def test_the_grid_leads_to_the_run_that_decides(page):
    page.locator(".decided").nth(1).get_by_role("link").click()
    assert weight(page) == "48" and page.locator(".summary").bounding_box()["y"] < 100


def test_show_all_code_agrees_with_the_page_after_back(page):
    page.get_by_label("Show all code").check()
    assert page.locator("details.code:not([open])").count() == 0
    page.get_by_role("link", name="All reports").click()
    page.go_back()
    assert page.get_by_label("Show all code").is_checked() == (page.locator("details.code[open]").count() > 0)


@pytest.mark.parametrize(("name", "start"), [("Notebook", b'{\n "cells"'), ("PNG", b"\x89PNG"), ("SVG", b"<?xml")])
def test_the_notebook_and_a_runs_picture_download_from_a_page_on_disk(page, name, start):
    page.select_option("[name=side]", "4")
    page.wait_for_function("document.querySelector('.lead img').naturalWidth > 0")
    with page.expect_download() as download:
        page.get_by_text(name, exact=True).first.click()
    assert download.value.path().read_bytes().startswith(start)
