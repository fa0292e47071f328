"""The Barents Sea cod model in plain NumPy, sharing no code with the library's fast version.

The fit and the hindcast use it, and the tests hold the library to it. Arrays by age have a row for
each replicate (or year) and a column for each age from 1 to 15. Equation numbers are those of
Table 1 in Goto et al. (2022).
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

PARAMETER_FILE = Path(__file__).parents[2] / "models/quotalab/stocks/barents_cod/parameters.json"
NATURAL_MORTALITY = np.array([0.0, 0.0] + [0.2] * 13)

Part = dict[str, Any]
Array = np.ndarray
Harvest = Callable[[int, Array, Callable[[Array], Array]], Array]
"""F by age, from the year's index, its SSB and the function that turns F by age into a catch."""


def share_eaten(part: Part, numbers: Array, weight: Array, celsius: Array, capelin: Array) -> Array:
    """Of ages 1 to 3, by ages 5 and over (Eqs 2d, 3e and 4)."""
    warmth = np.exp(0.104 * celsius - 0.000112 * celsius**3)
    appetite = warmth * (numbers * weight**0.8)[:, 4:].sum(axis=1)
    pressure = appetite / (capelin + part["other_food"])
    return part["most_eaten"] * (1 - np.exp(-np.outer(pressure, part["suitability"])))


def feeding(part: Part, capelin: Any, stock_size: Any) -> Any:
    """The food index of Eq. 3c."""
    return np.log1p(np.minimum(capelin / stock_size, part["most_capelin_per_cod"]))


def maturity(part: Part, weight: Array) -> Array:
    mature = 1 / (1 + np.exp(-part["intercept"] - part["log_weight"] * np.log(weight)))
    mature[:, :3], mature[:, 9:] = 0, 1
    return mature


def grown(part: Part, weight: Array, celsius: Array, fed: Array, stock_size: Array) -> Array:
    older = np.exp(
        part["intercept"]
        + part["log_weight"] * np.log(weight[:, :-1])
        + np.outer(celsius, part["temperature"])
        + np.outer(fed, part["feeding"])
        + np.outer(np.minimum(stock_size, part["largest_stock"]), part["stock_size"])
    )
    return np.column_stack([np.full(len(weight), part["recruit_weight"]), older])


def recruits(part: Part, ssb: Any, celsius: Any) -> Any:
    """The median of Eq. 1."""
    return ssb * np.exp(part["intercept"] + part["ssb"] * ssb + part["temperature"] * celsius)


def next_capelin(part: Part, ssb: Array, capelin: Array, draws: Array) -> Array:
    """The mean of two draws, from two rows of standard normal `draws`."""
    cod, own = part["given_cod"], part["given_capelin"]
    given_cod = cod["intercept"] + cod["ssb"] * np.clip(ssb, *part["ssb_range"])
    given_own = own["intercept"] + own["log_capelin"] * np.log(np.clip(capelin, *part["range"]))
    both = np.exp([given_cod + cod["sd"] * draws[0], given_own + own["sd"] * draws[1]])
    mean = np.clip(both, *part["range"]).mean(axis=0)
    return np.where(ssb > 800e3, np.minimum(mean, 6e6), mean)


def project(
    parameters: Part,
    harvest: Harvest,
    temperature: Array,
    deviations: Array,
    capelin: Array | None = None,
    capelin_draws: Array | None = None,
    capelin_scale: float = 1.0,
    cannibalism: bool = True,
) -> dict[str, Array]:
    """Series by year and replicate, from `parameters["start"]`.

    `deviations[year]` is the log deviation of the year class spawned in that year. Capelin is
    either given by year, or modelled from `capelin_draws[2, year, replicate]`.
    """
    years, replicates = deviations.shape
    start, caught = parameters["start"], parameters["catch_weight"]
    numbers = np.tile(start["numbers"], (replicates, 1))
    weight = np.tile(start["weight"], (replicates, 1))
    prey = np.full(replicates, start["capelin"])
    ricker = parameters["recruitment" if cannibalism else "recruitment_without_cannibalism"]
    if not cannibalism:
        numbers[:, :2] = start["young_without_cannibalism"]
    rows = []
    for year in range(years):
        celsius = np.broadcast_to(temperature[year], replicates)
        food = capelin_scale * (prey if capelin is None else np.full(replicates, capelin[year]))
        biomass = numbers * weight
        ssb = (biomass * maturity(parameters["maturity"], weight)).sum(axis=1)
        stock_size = biomass[:, 2:].sum(axis=1)
        mortality = np.tile(NATURAL_MORTALITY, (replicates, 1))
        if cannibalism:
            eaten = share_eaten(parameters["cannibalism"], numbers, weight, celsius, food)
            mortality[:, :3] -= np.log(1 - eaten)
        catch_weight = weight.copy()
        catch_weight[:, 2:] = caught["intercept"] + caught["weight"] * weight[:, 2:]

        def baranov(fishing: Array, stock: Array = numbers * catch_weight, m: Array = mortality):
            total = np.maximum(fishing + m, 1e-300)
            return (stock * fishing / total * -np.expm1(-total)).sum(axis=1)

        fishing = np.broadcast_to(harvest(year, ssb, baranov), numbers.shape)
        rows.append(
            {
                "ssb": ssb,
                "catch": baranov(fishing),
                "f": fishing[:, 4:10].mean(axis=1),
                "recruits": numbers[:, 0],
                "stock_size": stock_size,
                "juvenile_survival": numbers[:, 2],
                "juvenile_biomass": biomass.sum(axis=1) - ssb,
                "capelin": food,
            }
        )
        born = recruits(ricker, ssb, celsius) * np.exp(deviations[year])
        numbers = np.column_stack([born, (numbers * np.exp(-fishing - mortality))[:, :-1]])
        fed = feeding(parameters["feeding"], food, stock_size)
        weight = grown(parameters["growth"], weight, celsius, fed, stock_size)
        if capelin_draws is not None:
            prey = next_capelin(parameters["capelin"], ssb, prey, capelin_draws[:, year])
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}
