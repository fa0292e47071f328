"""Stocks whose biology is a life table. They need no compiled code of their own."""

from abc import abstractmethod
from dataclasses import replace

import numpy as np

from quotalab.arrays import Array
from quotalab.engine import noise, tabular
from quotalab.engine.layout import State
from quotalab.life_table import LifeTable
from quotalab.resilience.ages import SteadyAges
from quotalab.snapshot import Snapshot
from quotalab.stocks.yearly import Model, YearlyStock, steady_state


class TableStock(YearlyStock):
    @abstractmethod
    def life_table(self, snapshot: Snapshot) -> LifeTable: ...

    def drivers(self, snapshot: Snapshot) -> Array:
        """Lognormal recruitment, with no correction of its mean. See `engine.tabular.Biology`."""
        return np.exp(noise.environment(snapshot))[None]

    def build_model(self, snapshot: Snapshot) -> Model:
        table = self.life_table(snapshot)
        by_age = np.broadcast_arrays(
            table.stock_weight,
            table.catch_weight,
            table.catch_weight,
            table.maturity,
            table.natural_mortality,
            table.m_before_spawning,
            table.f_before_spawning,
        )
        form, a, b = table.recruitment
        biology = tabular.Biology(
            np.array(by_age, float), tabular.FORMS.index(form), float(a), float(b)
        )
        return Model(
            tabular,
            biology,
            table.ages,
            fleet=table.fleet[None],
            fishable=(table.catch_weight > 0).astype(float),
            adult=table.maturity if table.adult is None else table.adult,
            recruit_lag=table.recruit_lag,
            plus_group=table.plus_group,
        )

    def steady(self, snapshot: Snapshot) -> SteadyAges:
        table = self.life_table(snapshot)
        if snapshot["environment.productivity_years"] is None:
            slope = table.recruitment.a * snapshot["environment.productivity"]
            table = replace(table, recruitment=table.recruitment._replace(a=slope))
        model = self.model(snapshot)
        return SteadyAges(
            table, lambda policy: self.selectivity(model, policy).mean(axis=0), self.max_pressure
        )

    def equilibrium(self, snapshot: Snapshot, pressure: float) -> State:
        usual = self.selectivity(self.model(snapshot), self.defaults).mean(axis=0)
        steady = self.life_table(snapshot).equilibrium(pressure * usual)
        return steady_state(steady.numbers, float(steady.ssb), float(steady.catch), pressure)
