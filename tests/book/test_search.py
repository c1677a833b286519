"""A small book from the portable engine, opened from disk in headless Chromium."""

import shutil

import pytest

from salmonlib.book.render import render
from salmonlib.io.files import write_files

BROWSER = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "chrome"])), None)
PHONE, DESKTOP = {"width": 375, "height": 700}, {"width": 1400, "height": 900}
FILES = {
    "_quarto.yml": """
book: {chapters: [index.qmd, chapters/rivers.qmd]}
execute: {echo: false}
format: {html: {echo: true, code-fold: true}}
""",
    "index.qmd": "# Summary\n\nThe weir is far from the Égegik sonar \\<img src=x\\>.\n",
    "chapters/rivers.qmd": """# Rivers

## The weir

Fish are counted here.

```{python}
#| label: tbl-returns
#| tbl-cap: Kvichak returns.
import pandas as pd, salmonlib as sl
unsearched = {f"{a}.{b}": [1_234_567] for a in range(3) for b in range(6)}
sl.tables.table(pd.DataFrame({"River": "Alagnak", **unsearched, "Total": 22_222_206}))
```

Words after the table.
""",
}

pytestmark = pytest.mark.skipif(not BROWSER, reason="needs Chromium on PATH")


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    from playwright.sync_api import sync_playwright

    folder = tmp_path_factory.mktemp("small book")
    write_files(folder, FILES)
    book = render(folder, to="html", engine="portable")
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=BROWSER)
        page = browser.new_context(offline=True).new_page()

        def open_page(name, screen=DESKTOP):
            page.set_viewport_size(screen)
            page.goto("about:blank")
            page.goto((book / name).as_uri())
            return page

        yield open_page
        browser.close()


def search(page, words):
    page.keyboard.press("/")
    page.keyboard.type(words)
    page.wait_for_selector(".search p:visible")
    return page.locator(".search li strong").all_inner_texts()


@pytest.mark.parametrize(
    ("words", "titles"),
    [
        ("WEIR", ["2.1 The weir", "1 Summary"]),
        ("egegik weir", ["1 Summary"]),
        ("alagnak", ["Table 2.1 Kvichak returns."]),
        ("after the table", ["2.1 The weir"]),
        ("<img src", ["1 Summary"]),
        ("unsearched", []),
        ("(.*", []),
    ],
)
def test_search_finds_sections_and_tables_best_first(opened, words, titles):
    page = opened("chapters/rivers.html")
    assert search(page, words) == titles
    assert page.locator(".search img").count() == 0


def test_the_keyboard_alone_reaches_a_result(opened):
    page = opened("chapters/rivers.html")
    search(page, "weir")
    with page.expect_navigation():
        for key in ("ArrowDown", "ArrowDown", "Enter"):
            page.keyboard.press(key)
    assert page.url.endswith("/_book/index.html")


def test_on_a_phone_the_menu_searches_and_then_gives_way(opened):
    page = opened("chapters/rivers.html", PHONE)
    page.click(".menu summary")
    page.fill(".menu input", "kvichak")
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    page.click(".menu .search a")
    assert page.url.endswith("rivers.html#tbl-returns")
    assert not page.locator(".menu input").is_visible()


def test_a_table_too_wide_for_the_page_shows_its_total(opened):
    page = opened("chapters/rivers.html")
    box = page.locator(".table-scroll").bounding_box()
    total = page.locator("td", has_text="22,222,206").bounding_box()
    assert total["x"] + total["width"] <= box["x"] + box["width"] + 1 <= DESKTOP["width"]


def test_code_is_folded_until_it_is_asked_for(opened):
    page = opened("chapters/rivers.html")
    assert "import pandas" not in page.inner_text("main")
    page.click("main summary:text-is('Code')")
    assert "import pandas" in page.inner_text("main")
