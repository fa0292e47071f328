"""Estimates, credible intervals and diagnostics from a survey's counts."""

from dataclasses import dataclass

import numpy as np

from quotalab.arrays import Array, ratio
from quotalab.errors import InputError
from quotalab.fitting.counts import DRAW_LIMITS, DRAWS, Counts, LifeCycle
from quotalab.fitting.posterior import LOG_SD, ZERO_GROUPS, log_one_groups
from quotalab.fitting.sampler import sample
from quotalab.scenario import Scenario
from quotalab.stocks.skagerrak_cod import STOCK

_CHAINS = 4
# Vehtari et al. 2021 ask for 1.01, which sound runs of this length often miss by chance.
_LARGEST_R_HAT = 1.02
_FEWEST_EFFECTIVE = 400


@dataclass(frozen=True)
class Estimate:
    """A parameter's posterior median, its 95% credible interval, and how far to trust them."""

    median: float
    lower: float
    upper: float
    r_hat: float
    """Rank-normalised split R-hat: 1 when the chains agree."""
    effective_draws: float
    """The smaller of the bulk and the tail effective sample sizes."""


@dataclass(frozen=True)
class SurveyFit:
    counts: Counts
    estimates: dict[str, Estimate]
    """By the names of `LifeCycle`."""
    draws: Array
    """`[chain, draw, parameter]`."""
    fitted: Array
    """The lower bound, median and upper bound of the expected counts, `[group, 3, year]`."""
    divergences: int

    @property
    def life_cycle(self) -> LifeCycle:
        return LifeCycle(**{name: found.median for name, found in self.estimates.items()})

    def scenario(self) -> Scenario:
        """The Skagerrak model with the posterior medians, and a safe limit to match."""
        return Scenario(STOCK, STOCK.settings_for(self.life_cycle))

    @property
    def converged(self) -> bool:
        return not self.divergences and all(
            found.r_hat <= _LARGEST_R_HAT and found.effective_draws >= _FEWEST_EFFECTIVE
            for found in self.estimates.values()
        )

    @property
    def dispersion(self) -> float:
        """The counts' scatter about the fit, over the scatter that Poisson error would give."""
        observed = np.array([self.counts.zero_group, self.counts.one_group])
        expected = self.fitted[:, 1]
        # Each year's 0-group is a free unknown, so only the 1-group counts are left to test.
        freedom = np.isfinite(self.counts.one_group).sum() - 4
        return float(np.nansum((observed - expected) ** 2 / expected) / freedom)

    def partial_survival(self, group: int) -> tuple[Array, Array, Array]:
        """By year class: the size of the 0-group or the 1-group, and the counted and the fitted
        survival of the young, both adjusted to the other group's median size."""
        life, sizes = self.life_cycle, self.fitted[:, 1, :-1]
        slopes = np.array([[life.within_cohort], [life.between_cohort]])
        effects = sizes**slopes
        typical = np.median(effects[1 - group])
        counted = ratio(self.counts.one_group[1:], self.counts.zero_group[:-1], np.nan)
        fitted = np.exp(life.log_survival) * effects[group] * typical
        return sizes[group], counted * typical / effects[1 - group], fitted

    @property
    def warnings(self) -> list[str]:
        found = []
        if not self.converged:
            estimates = self.estimates.values()
            found.append(
                "The sampler has not converged, so the estimates may be wrong: R-hat reaches "
                f"{max(e.r_hat for e in estimates):.3f} (wanted: at most {_LARGEST_R_HAT}), "
                f"effective draws fall to {min(e.effective_draws for e in estimates):.0f} "
                f"(wanted: {_FEWEST_EFFECTIVE}) and {self.divergences} draws diverged "
                "(wanted: none). More draws may help."
            )
        if self.dispersion > 2:
            found.append(
                f"The counts scatter {self.dispersion:.1f} times as much as counting error "
                "explains. The model has no other noise in survival, so the intervals for "
                "crowding and survival are too narrow."
            )
        return found


def fit_survey(counts: Counts, draws: int = DRAWS, seed: int = 0) -> SurveyFit:
    """Fit the life cycle with four chains of `draws` draws each."""
    from arviz_stats.base import array_stats

    if not DRAW_LIMITS[0] <= draws <= DRAW_LIMITS[1]:
        raise InputError(
            f"The draws must number from {DRAW_LIMITS[0]} to {DRAW_LIMITS[1]:,}, not {draws}."
        )
    if seed < 0:
        raise InputError(f"The seed must be 0 or more, not {seed}.")
    positions, divergences = sample(counts, _CHAINS, draws, seed)
    values = positions[..., : len(LifeCycle._fields)].copy()
    values[..., LOG_SD] = np.exp(2 * values[..., LOG_SD])
    estimates = {}
    for name, chains in zip(LifeCycle._fields, np.moveaxis(values, 2, 0), strict=True):
        median, lower, upper = np.quantile(chains, [0.5, 0.025, 0.975]).tolist()
        bulk = array_stats.ess(chains, method="bulk")
        tail = array_stats.ess(chains, method="tail", prob=(0.05, 0.95))
        r_hat = float(array_stats.rhat(chains))
        estimates[name] = Estimate(median, lower, upper, r_hat, float(min(bulk, tail)))
    pooled = positions.reshape(-1, positions.shape[2])
    groups = [pooled[:, ZERO_GROUPS:], np.array([log_one_groups(row) for row in pooled])]
    fitted = np.exp([np.quantile(group, [0.025, 0.5, 0.975], axis=0) for group in groups])
    return SurveyFit(counts, estimates, values, fitted, divergences)
