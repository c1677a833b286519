import pandas as pd

import salmonlib as sl


def test_the_mark_lasts_through_selection_and_is_never_invented():
    real = pd.DataFrame({"a": [1.0, 2.0]})
    made = sl.mark_simulated(real.copy())
    assert sl.is_simulated(2 * made.loc[1:, "a"])
    assert sl.is_simulated(real, {"deep": {"er": made}})
    assert not sl.is_simulated(real, {"a": real}, None, sl.example_returns())


def test_a_simulated_stock_keeps_its_mark_through_every_conversion():
    stock = sl.simulate_stock()
    again = sl.StockObservations.from_returns(stock.observations.scaled(age_sample=2).to_returns())
    assert again.simulated
    assert not sl.StockObservations.from_returns(sl.example_returns()["Wood"]).simulated
    assert (stock.summary().status, stock.plot().status) == ("simulated", "simulated")
    assert ["lnalpha", "1.60"] in stock.summary().cells()
    assert repr(stock).splitlines()[0] == "Observations of Simulated (simulated)"
