"""A rendered book against its ledger. SALMONLIB_BOOK names it; the default is _book/."""

import os
import re
from pathlib import Path

import pandas as pd
import pytest

BOOK = Path(os.environ.get("SALMONLIB_BOOK", Path(__file__).parents[2] / "_book")).resolve()
LEDGER = BOOK / "_generated" / "files" / "exhibits.csv"

pytestmark = pytest.mark.skipif(
    not (LEDGER.is_file() and (BOOK / "book.css").is_file()),
    reason="needs a book from the portable engine in _book/",
)


@pytest.fixture(scope="module")
def exhibits():
    pages = "".join(path.read_text("utf-8") for path in BOOK.glob("chapters/*.html"))
    return dict(re.findall(r'<figure id="([\w-]+)"(.*?)</figure>', pages, re.S))


def test_each_printed_exhibit_is_shown_with_the_status_that_the_ledger_gives_it(exhibits):
    ledger = pd.read_csv(LEDGER)
    shown = [re.findall(r'class="status (\w+)"', exhibits[label]) for label in ledger["label"]]
    assert len(ledger) == 197
    assert shown == [[status] for status in ledger["status"]]


def test_a_simulated_figure_says_so_inside(exhibits):
    simulated = "".join(html for html in exhibits.values() if "status simulated" in html)
    pictures = re.findall(r'src="\.\./([^"]+\.svg)"', simulated)
    assert pictures
    assert [p for p in pictures if "simulated" not in (BOOK / p).read_text("utf-8").lower()] == []
