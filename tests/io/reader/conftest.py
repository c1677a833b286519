"""One simulated stock, to be written out in many layouts and read back."""

import csv
import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

from salmonlib.core.tables import ReturnTable

AGES = {"1.2": 4, "1.3": 5, "2.2": 5, "2.3": 6}


class Truth:
    """Thirty years of a stock whose broods vary, so that siblings rise and fall together."""

    def __init__(self, seed=0):
        rng = np.random.default_rng(seed)
        years = range(1990, 2020)
        recruits = pd.Series(rng.lognormal(11, 0.7, 40), range(1980, 2020))
        fish = {
            age: recruits[[y - total for y in years]].to_numpy()
            * share
            * rng.lognormal(0, 0.15, 30)
            for (age, total), share in zip(AGES.items(), (0.3, 0.5, 0.1, 0.1), strict=True)
        }
        self.fish = pd.DataFrame(fish, years).round()
        self.run = self.fish.sum(axis=1)
        self.escapement = (self.run * rng.uniform(0.3, 0.6, 30)).round()
        self.brood = ReturnTable("", self.fish, self.escapement).to_brood()

    def by_return(self):
        """Rows of year, escapement and the four ages."""
        return [[y, int(self.escapement[y]), *map(int, row)] for y, row in self.fish.iterrows()]

    def by_brood(self, blank=""):
        table = pd.concat([self.brood.escapement, self.brood.fish], axis=1)
        return [[y, *(blank if np.isnan(v) else int(v) for v in r)] for y, r in table.iterrows()]

    def long(self):
        """Rows of return year, age and fish."""
        return [[year, age, int(fish)] for (year, age), fish in self.fish.stack().items()]

    def check(self, table, *, escapement=True, tolerance=0.0):
        assert list(table.fish.columns) == list(AGES)
        assert list(table.fish.index) == list(self.fish.index)
        np.testing.assert_allclose(table.fish, self.fish, rtol=tolerance + 1e-12)
        expected = self.escapement.to_dict() if escapement else {}
        assert table.escapement.dropna().to_dict() == pytest.approx(expected)


@pytest.fixture(scope="session")
def truth():
    return Truth()


@pytest.fixture(scope="session")
def other():
    return Truth(1)


@pytest.fixture
def save(tmp_path):
    """Write rows as text, or a dict of sheets as a workbook."""

    def write(rows, name="Kenai", *, delimiter=",", encoding="utf-8"):
        if isinstance(rows, dict):
            book = openpyxl.Workbook()
            book.remove(book.active)
            for title, cells in rows.items():
                sheet = book.create_sheet(title)
                for row in cells:
                    sheet.append([None if cell == "" else cell for cell in row])
            book.save(path := tmp_path / f"{name}.xlsx")
            return path
        text = io.StringIO()
        if isinstance(rows, str):
            text.write(rows)
        else:
            csv.writer(text, delimiter=delimiter).writerows(rows)
        (path := tmp_path / f"{name}.csv").write_bytes(text.getvalue().encode(encoding))
        return path

    return write
