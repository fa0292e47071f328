"""The fitted values, as `scripts/barents_cod/fit.py` wrote them, arranged for the dynamics."""

import json
from importlib.resources import files
from typing import Any

import numpy as np

from quotalab.stocks.barents_cod.dynamics import AGES, FIRST_FISHED, Biology, Capelin

FIT: dict[str, Any] = json.loads(files(__package__).joinpath("parameters.json").read_text())


def ricker(cannibalism: bool) -> dict[str, float]:
    """Without cannibalism the curve must itself hold all the deaths before age 3."""
    return FIT["recruitment" if cannibalism else "recruitment_without_cannibalism"]


def _pair(first: float, second: float) -> tuple[float, float]:
    return float(first), float(second)


def _line(part: dict[str, float], slope: str) -> tuple[float, float]:
    return _pair(part["intercept"], part[slope])


def fitted_biology(*, cannibalism: bool, capelin_varies: bool, capelin_scale: float) -> Biology:
    eating, growth, capelin = FIT["cannibalism"], FIT["growth"], FIT["capelin"]
    terms = ("intercept", "log_weight", "temperature", "feeding", "stock_size")
    catch_weight = np.zeros((AGES, 2))
    catch_weight[FIRST_FISHED:] = np.c_[
        FIT["catch_weight"]["intercept"], FIT["catch_weight"]["weight"]
    ]
    return Biology(
        ricker=_line(ricker(cannibalism), "ssb"),
        most_eaten=np.array(eating["most_eaten"]) * cannibalism,
        suitability=np.array(eating["suitability"]),
        other_food=float(eating["other_food"]),
        most_capelin_per_cod=FIT["feeding"]["most_capelin_per_cod"],
        growth=np.column_stack([growth[term] for term in terms]),
        largest_stock=float(growth["largest_stock"]),
        log_recruit_weight=float(np.log(growth["recruit_weight"])),
        maturity=_line(FIT["maturity"], "log_weight"),
        catch_weight=catch_weight,
        capelin=Capelin(
            _line(capelin["given_cod"], "ssb"),
            _line(capelin["given_capelin"], "log_capelin"),
            _pair(*capelin["ssb_range"]),
            _pair(*capelin["range"]),
        ),
        capelin_varies=capelin_varies,
        capelin_scale=capelin_scale,
        before_spawning=np.zeros(AGES),
    )
