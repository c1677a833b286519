"""What must hold for any table: small changes leave the rest alone, and no fish is lost."""

import numpy as np
import pandas as pd
import pytest

from salmonlib.errors import InputError
from salmonlib.io.reader import read_quietly

AGES = {"1.1": 3, "1.2": 4, "1.3": 5, "2.2": 5, "1.4": 6, "2.4": 7}
SHARES = np.array([0.004, 0.3, 0.5, 0.15, 0.04, 0.006])
SEEDS = range(12)


class Made:
    """Three stocks' runs, written by brood or return year, wide or long, as the seed falls."""

    def __init__(self, seed):
        self.rng = rng = np.random.default_rng(seed)
        self.by_brood, self.long, self.headed = seed % 2, seed % 3 == 2, seed % 4 > 1
        self.last = 2000 + int(rng.integers(14, 25))
        self.runs = {name: self.run(rng) for name in ("Alder", "Birch", "Cedar")}

    def run(self, rng):
        years = np.arange(2000, self.last + 1)
        broods = rng.lognormal(10, 0.6, 60)[np.subtract.outer(years - 1990, list(AGES.values()))]
        fish = (broods * SHARES * rng.lognormal(0, 0.2, broods.shape)).round()
        fish[:, [0, 5]] *= rng.random((len(years), 2)) > 0.2
        fish[-1, [0, 4, 5]] *= rng.random(3) > 0.7  # rare ages are often absent from a new season
        table = pd.DataFrame(fish, years, list(AGES))
        return table.assign(
            Escapement=(table.sum(axis=1) * rng.uniform(0.3, 0.7, len(years))).round()
        )

    def table(self, through=None, order=None):
        frames = {}
        for name in order or self.runs:
            rows = self.runs[name].loc[:through]
            if self.by_brood:
                moved = [rows[c].set_axis(rows.index - AGES.get(c, 0)) for c in rows]
                rows = pd.concat(moved, axis=1, sort=True)
            frames[name] = rows
        year = ("Brood year" if self.by_brood else "Return year") if self.headed else "Year"
        wide = pd.concat(frames, names=["Stock", year]).reset_index()
        return (
            wide.melt(["Stock", year, "Escapement"], var_name="Age", value_name="Fish")
            if self.long
            else wide
        )

    def check(self, stocks, through=None):
        assert set(stocks) == set(self.runs)
        for name, truth in self.runs.items():
            truth, table = truth.loc[:through], stocks[name]
            assert table.fish.index.tolist() == truth.index.tolist()
            np.testing.assert_array_equal(table.fish[list(AGES)], truth[list(AGES)])
            np.testing.assert_array_equal(table.escapement.dropna(), truth["Escapement"])


@pytest.fixture
def reread(tmp_path):
    def read(table, **options):
        table.to_csv(tmp_path / "inlet.csv", index=False)
        return read_quietly(tmp_path / "inlet.csv", **options)

    return read


@pytest.mark.parametrize("seed", SEEDS)
def test_adding_a_season(seed, reread, tmp_path):
    made = Made(seed)
    made.check(before := reread(made.table(made.last - 1)), made.last - 1)
    before.save_reading(tmp_path / "reading.toml")
    made.check(reread(made.table()))
    made.check(reread(made.table(), reading=tmp_path / "reading.toml"))


@pytest.mark.parametrize("seed", SEEDS)
def test_reordering_stocks_and_rows(seed, reread):
    made = Made(seed)
    made.check(reread(made.table(order=["Cedar", "Alder", "Birch"])))
    made.check(reread(made.table().sample(frac=1, random_state=seed)))


@pytest.mark.parametrize("seed", SEEDS)
def test_adding_a_subtotal_or_notes(seed, reread):
    made = Made(seed)
    table = made.table()
    extra = {"Notes": made.rng.choice(["", "weir out 3 days", "see 2019 report"], len(table))}
    if not made.long:
        subtotals = {
            "Age 5": ["1.3", "2.2"],
            "2.X total": ["2.2", "2.4"],
            "Age 1 total": ["1.1", "1.2", "1.3", "1.4"],
            "3-ocean": ["1.3"],
            "Subtotal": ["1.1", "1.2"],
            "Total": list(AGES),
        }
        for name in made.rng.choice(list(subtotals), 3, replace=False):
            extra[name] = table[subtotals[name]].sum(axis=1, skipna=False)
    for name, values in extra.items():
        table.insert(int(made.rng.integers(2, table.shape[1] + 1)), name, values)
    made.check(reread(table))


@pytest.mark.parametrize("seed", SEEDS)
def test_every_fish_and_every_column_is_accounted_for(seed, reread):
    made = Made(seed)
    table = made.table().assign(SST=8.5, Notes="x")
    stocks = reread(table)
    (account,) = stocks.accounts
    typed = table[["Fish"] if made.long else list(AGES)].sum().sum()
    assert account.fish["returns by age"] == typed
    assert sum(each.fish.sum().sum() for each in stocks.values()) == typed
    assert sum(each.to_brood().fish.sum().sum() for each in stocks.values()) == typed
    used = [name for line in account.used for name in line.partition(": ")[2].split(", ")]
    assert sorted([*used, *account.ignored]) == sorted(table.columns)


@pytest.mark.parametrize("seed", [0, 1, 3, 4])
def test_a_total_that_never_fits_stops_the_reading(seed, reread):
    table = Made(seed).table()
    with pytest.raises(InputError, match=r"typically 0\.5 times the sum of the ages"):
        reread(table.assign(Total=table[list(AGES)].sum(axis=1) / 2))
