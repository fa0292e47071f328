"""The Skagerrak model fitted to a visitor's own counts, which they may then adopt as the stock."""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache, partial

import param
from htpy import Node, div, h2, p, strong

from quotalab.analysis.survey import SurveyFit, fit_survey
from quotalab.cache import recall, remember
from quotalab.errors import InputError
from quotalab.fitting.counts import DRAWS, FEWEST_PAIRS, LONGEST_SURVEY, Counts, LifeCycle
from quotalab.readers.survey import MAX_BYTES, read_counts
from quotalab.settings import Choice
from quotalab.stocks.skagerrak_cod import STOCK
from quotalab.stocks.skagerrak_cod.parameters import example_survey
from quotalab_app.drawing.jobs import Job
from quotalab_app.drawing.view import View
from quotalab_app.markup import action, card, message, table, upload
from quotalab_app.pages.base import Page
from quotalab_app.pages.survey.cards import survey_cards
from quotalab_app.words import number, percent
from quotalab_app.words.survey import HEADINGS, counts_in_words, estimate_rows

# The sampler cannot pause, so fits queue here and leave the shared job threads free.
_FITS = ThreadPoolExecutor(1, "fit")
_TABLE_HELP = (
    "The estimate is the posterior median, and the interval holds the true value with 95% "
    "probability if the model is right. R-hat is near 1 when four independent searches agree. "
    "Effective draws should be 400 or more."
)


@cache
def _example(area: str) -> str:
    return example_survey(area).to_csv()


def _counts(text: str) -> Counts:
    return read_counts("The counts", text.encode())


def _fitting(text: str, draws: int) -> Iterator[SurveyFit | None]:
    key = ("survey fit", text, draws)
    if known := recall(key):
        yield known
        return
    work = _FITS.submit(remember, key, partial(fit_survey, _counts(text), draws))
    try:
        while wait([work], timeout=0.05).not_done:
            yield None
    finally:
        work.cancel()  # if the visitor has left while it was queued
    yield work.result()


class Survey(Page):
    slug = "survey"
    title = "Fit a survey"
    order = 24
    in_menu = True

    class Options(param.Parameterized):
        counts = Choice(
            "own",
            options={"own": "Your own", "south": "Made up: south", "north": "Made up: north"},
            label="Counts",
            doc="The made-up surveys are simulated from the published estimates for Skagerrak cod.",
        )
        draws = Choice(
            str(DRAWS),
            options={str(DRAWS): f"{DRAWS} (quick)", "2000": "2,000 (thorough)"},
            label="Draws",
            doc="The length of each of the four chains. Use more if the fit does not converge.",
        )

    _fit: SurveyFit | None = None

    def _table(self, view: View) -> str:
        source = view.options["counts"]
        return self.visit.kept.get("survey", "") if source == "own" else _example(source)

    def controls(self, view: View) -> Node:
        return None

    def jobs(self, view: View) -> dict[str, Job]:
        text, draws = self._table(view), int(view.options["draws"])
        return {"fit": Job((text, draws), partial(_fitting, text, draws))} if text else {}

    def draw(self, view: View) -> Node:
        job = view.jobs.get("fit")
        self._fit = fit = job.value if job and not job.stale else None
        tools = [
            upload("Upload counts…", "counts", max_bytes=MAX_BYTES, accept=".csv,.tsv,.txt,.xlsx"),
            action("Download an example table", "example"),
            view.option("counts"),
            view.option("draws") if job else None,
        ]
        if job is None:
            return div(".prose")[_introduction(), div(".row.choices")[tools]]
        if fit is None:
            waiting = message("Fitting the model to the counts. This takes a few seconds.")
            return [div(".row.choices")[tools], message(job.error, "bad") if job.error else waiting]
        return div(".fills.survey")[
            div(".row.choices")[tools],
            _verdict(fit, made_up=view.options["counts"] != "own"),
            div(".grid.three.fills")[
                card(
                    "Estimates",
                    table("Estimates", HEADINGS, estimate_rows(fit)),
                    p[_in_plain_words(fit.life_cycle)],
                    help=_TABLE_HELP,
                    classes="estimates",
                ),
                survey_cards(view, fit),
            ],
        ]

    def on_counts(self, uploaded: dict[str, bytes]) -> None:
        for name, data in uploaded.items():
            self.visit.keep("survey", read_counts(name[:80], data).to_csv())
            self.set_option("counts", "own")

    def on_example(self, _: str) -> None:
        self.visit.download("made-up-survey.csv", _example("south"))

    def on_adopt(self, _: str) -> None:
        if self._fit is None:
            raise InputError("There is no fit to adopt yet.")
        settings = STOCK.settings_for(self._fit.life_cycle)
        self.choose_stock(STOCK)
        self.visit.change(settings)
        self.visit.go_to("explore")
        self.visit.notify(
            f"{STOCK.name} now has your estimates: see Biology and Environment. Its safe limit "
            f"is {settings['reference.blim']:,g}, a fifth of your stock's mean size unfished."
        )


def _introduction() -> Node:
    return [
        h2["Fit the Skagerrak cod model to your own survey"],
        p[
            "From yearly counts of young fish, Quotalab estimates how many young each adult "
            "leaves, how much that varies, and how strongly crowding and cannibalism thin them "
            "out. You can then try harvest rules on the fitted stock."
        ],
        p[
            "Upload a CSV or Excel table with the headings ",
            strong["year"],
            ", ",
            strong["0-group"],
            " (fish born that year) and ",
            strong["1-group"],
            " (a year old). Give whole numbers from the same sampling effort each year, and leave "
            f"missing counts empty. The fit needs {FEWEST_PAIRS} year classes counted at both "
            f"ages, and takes up to {LONGEST_SURVEY} years and {MAX_BYTES / 1e6:g} MB.",
        ],
    ]


def _in_plain_words(life: LifeCycle) -> str:
    def doubling(slope: float, whose: str) -> str:
        change = 2**slope - 1
        return f"{'raises' if change > 0 else 'cuts'} {whose} by {percent(abs(change))}"

    poor, middling, good = (
        number(math.exp(life.log_reproduction + step * life.reproduction_variance**0.5), 2)
        for step in (-1, 0, 1)
    )
    return (
        f"Alpha and c are natural logarithms. An adult leaves {middling} young in a middling "
        f"year, and from {poor} to {good} in two years out of three. Doubling the young "
        f"{doubling(life.within_cohort, 'their survival')}, and doubling the one-year-olds "
        f"{doubling(life.between_cohort, 'it')}."
    )


def _verdict(fit: SurveyFit, made_up: bool) -> Node:
    source = "Made-up counts" if made_up else "Your counts"
    headline = "Take care with this fit." if fit.warnings else "The fit has converged."
    confirm = None if fit.converged else "The sampler has not converged. Adopt it all the same?"
    return div(class_=["message", "adopting", "unsure" if fit.warnings else "good"], id="verdict")[
        p[strong[headline], f" {source}: {counts_in_words(fit)}. ", " ".join(fit.warnings)],
        action("Adopt as the stock", "adopt", classes="primary", data_confirm=confirm),
    ]


PAGE = Survey
