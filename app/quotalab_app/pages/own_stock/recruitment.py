"""The recruitment curves on their data, and how well each fits."""

import numpy as np
from htpy import Node, br, small

from quotalab.arrays import quantiles
from quotalab.fitting.recruitment import FORMS, expected_recruits
from quotalab.stocks.imported import ImportedStock
from quotalab.stocks.imported.recruitment import Fitted
from quotalab_app.drawing.view import View
from quotalab_app.markup import card, hint, table
from quotalab_app.pages.own_stock.charts import CHART, line_card
from quotalab_app.plots import colours
from quotalab_app.plots.chart import Axis
from quotalab_app.plots.layers import between, traces
from quotalab_app.words import number, percent

_SAMPLES, _SEED = 500, 1
_COLOURS = dict(zip(FORMS, (colours.OTHER, colours.STOCK, colours.PRESSURE), strict=True))


def fit_card(view: View, stock: ImportedStock, fitted: Fitted) -> Node:
    (unit, size), pairs = stock.display_unit, fitted.pairs
    ssb = np.linspace(0, 1.05 * pairs.ssb.max(), 60)
    curves = [
        (
            FORMS[fit.model].label,
            _COLOURS[fit.model],
            expected_recruits(fit.model, fit.a, fit.b, ssb) / 1e3,
        )
        for fit in map(fitted.fits.__getitem__, fitted.models)
    ]
    dots = {
        "x": pairs.ssb / size,
        "y": pairs.recruits / 1e3,
        "colour": [colours.GHOST] * len(pairs.ssb),
    }
    more = {"dots": dots | {"tip": [f"Spawned in {year}" for year in pairs.years]}}
    if fitted.resampled:
        low, high = quantiles(fitted.draws(_SAMPLES, _SEED).recruits(ssb).T / 1e3, (0.05, 0.95))
        more["band"] = between(ssb / size, (low, high))
    return line_card(
        view,
        "Young fish by spawning stock",
        ssb / size,
        curves,
        x=Axis(f"Spawning stock ({unit})"),
        y=Axis("Recruits (millions)"),
        help="Each dot is a year class, and each line the most likely curve of its kind. Where "
        "there is a band, nine in ten curves fitted to resamples of the dots lie inside it.",
        more=more,
    )


def details_card(view: View, fitted: Fitted) -> Node:
    draws = fitted.draws(_SAMPLES, _SEED) if len(fitted.models) > 1 else None
    rows = [
        [
            [FORMS[model].label, br, small(".muted")[FORMS[model].formula]],
            number(fit.a),
            f"{fit.b:.3g}" if fit.b < 1 else number(fit.b),
            f"{fit.sd:.2f}",
            f"{fit.autocorrelation:.2f}".replace("-", "−"),
            percent(draws.share(model) if draws else float(model in fitted.models)),
            ["No", hint(FORMS[model].label, f"Here {fit.doubt}.")] if fit.doubt else "Yes",
        ]
        for model, fit in fitted.fits.items()
    ]
    pairs, curve = fitted.pairs, fitted.central
    errors = np.log(pairs.recruits / expected_recruits(curve.model, curve.a, curve.b, pairs.ssb))
    data = {
        "lines": traces(pairs.years, [errors], colour=[_COLOURS[curve.model]]),
        "faint": traces(pairs.years, [0 * errors], colour=[colours.INK]),
    }
    x = Axis(f"Year class, against the {FORMS[curve.model].label} curve", include=(), snug=True)
    return card(
        "How the curves fit",
        table("Recruitment fits", ["Curve", "a", "b", "SD", "Autocorr.", "Used", "Clear?"], rows),
        view.plot("residuals", CHART, data, x=x, y=Axis("Log residual")),
        help="R is in thousands of fish and S in tonnes. SD is the scatter about the curve, on a "
        "log scale. Autocorrelation is how far a good year follows a good year. Used is "
        "the share of futures that take the curve. Clear says whether the data identify it.",
    )
