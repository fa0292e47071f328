import numpy as np

from quotalab.indicators import indicators_for
from quotalab.simulation import Result
from quotalab.stocks import stock_named

EXPECTED = {
    "stock_size_mean": 50,
    "juvenile_biomass_mean": 20,
    "juvenile_survival_mean": 7,
    "juveniles_per_adult": 0.5,
}


def measured(ssb):
    by_year = {
        "stock_size": [999, 40, 60],
        "juvenile_biomass": [999, 30, 10],
        "juvenile_survival": [999, 6, 8],
        "ssb": ssb,
    }
    series = {name: np.array(values, float)[None, :, None] for name, values in by_year.items()}
    snapshot = stock_named("barents-cod").defaults.replace({"run.years": 3, "run.score_years": 2})
    return Result(snapshot, series).measure(list(EXPECTED))


def test_means_cover_the_scored_years_and_the_ratio_is_one_of_means():
    assert measured([999, 10, 70]) == EXPECTED


def test_there_is_no_ratio_without_adults():
    assert measured([999, 0, 0])["juveniles_per_adult"] is None


def test_they_are_offered_only_by_stocks_that_record_their_series():
    assert indicators_for(stock_named("barents-cod").defaults).keys() >= EXPECTED.keys()
    assert not indicators_for(stock_named("baltic-cod").defaults).keys() & EXPECTED.keys()
