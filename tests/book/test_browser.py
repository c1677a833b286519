"""A rendered book in headless Chromium. SALMONLIB_BOOK names it; the default is _book/."""

import os
import shutil
from pathlib import Path

import pytest

BOOK = Path(os.environ.get("SALMONLIB_BOOK", Path(__file__).parents[2] / "_book")).resolve()
BROWSER = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "chrome"])), None)
PHONE, DESKTOP = {"width": 375, "height": 700}, {"width": 1366, "height": 800}

pytestmark = [
    pytest.mark.skipif(not BROWSER, reason="needs Chromium on PATH"),
    pytest.mark.skipif(
        not (BOOK / "book.css").is_file(), reason="needs a book from the portable engine in _book/"
    ),
]


@pytest.fixture(scope="module")
def page():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=BROWSER)
        yield browser.new_context(offline=True).new_page()
        browser.close()


def test_next_visits_every_page_and_each_is_whole_on_a_desk_and_a_phone(page):
    requests, visited = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.goto((BOOK / "index.html").as_uri())
    while page.url not in visited:
        visited.append(page.url)
        assert page.evaluate("[...document.images].every(i => i.naturalWidth && i.alt)"), page.url
        for screen in (PHONE, DESKTOP):
            page.set_viewport_size(screen)
            assert page.evaluate("document.documentElement.scrollWidth") <= screen["width"], (
                page.url
            )
        assert page.locator(".sidebar [aria-current]").evaluate("a => a.href") == page.url
        if (following := page.locator("a[rel=next]")).count():
            with page.expect_navigation():
                following.click()
    assert sorted(visited) == sorted(path.as_uri() for path in BOOK.rglob("*.html"))
    assert [url for url in requests if not url.startswith(("file:", "data:"))] == []


def test_the_menu_leads_to_a_chapter_on_a_phone(page):
    page.set_viewport_size(PHONE)
    page.goto((BOOK / "index.html").as_uri())
    page.click(".menu summary")
    with page.expect_navigation():
        page.locator(".menu li a").last.click()
    assert "/chapters/" in page.url


def test_a_wide_table_scrolls_under_its_header_and_year_column(page):
    page.set_viewport_size(PHONE)
    pages = [path for path in BOOK.rglob("*.html") if ">Brood year<" in path.read_text("utf-8")]
    page.goto(max(pages, key=lambda p: p.read_text("utf-8").count(">Brood year<")).as_uri())
    moved = page.evaluate("""() => {
        const box = [...document.querySelectorAll('.table-scroll')].find(
            b => b.scrollWidth > b.clientWidth + 100 && b.scrollHeight > b.clientHeight + 100);
        const at = selector => box.querySelector(selector).getBoundingClientRect();
        const places = () => [at('thead').top, at('tbody td').left, at('tbody td:last-child').left];
        const before = places();
        box.scrollTo(100, 100);
        return places().map((place, i) => Math.round(place - before[i]));
    }""")
    assert moved == [0, 0, -100]
