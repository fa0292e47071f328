"""The verdict on the policies, and their indicators side by side."""

from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np
from htpy import Node, div, p, small, span, strong

from quotalab.analysis.comparison import Table, beaten_by, measured, merit, objectives_in
from quotalab.analysis.curves import unfished
from quotalab.analysis.search.requirements import Requirement
from quotalab.analysis.verdict import risk_of
from quotalab.arrays import Array
from quotalab.indicators import INDICATORS, Cost, indicators_for
from quotalab_app.drawing.jobs import Job
from quotalab_app.drawing.view import View
from quotalab_app.markup import Cell, card, hint, message, progress_bar, table
from quotalab_app.outcome import HEADLINE, headline_for
from quotalab_app.pages.compare.lineup import Entry, badge, named, policies_of
from quotalab_app.pages.requirements import demand, requirements_in
from quotalab_app.words import cap_warning, indicator_text, percent

JUDGED = ("catch_mean", "risk_mean", "risk_mean_se")
_SHADING = "In each result, the deeper the blue, the better the policy does against the others."
_STANDING = {"meets": "✓", "close": "?", "misses": "✗"}


def _standard(view: View) -> float:
    """A required risk takes the place of the scenario's standard."""
    required = view.options.get("max_risk")
    return float(view.snapshot["reference.risk_standard"] if required is None else required)


def _demands(view: View) -> list[Requirement]:
    return [each for each in requirements_in(view.options) if each.name != "risk_mean"]


def missed(view: View, entries: Sequence[Entry]) -> list[list[Requirement]]:
    """For each policy, the requirements besides the risk that it fails."""
    values = main_table(view, entries)
    return [
        [each for each in _demands(view) if each.shortfall(values[each.name][row]) > 0]
        for row in range(len(entries))
    ]


def columns(view: View, entries: Sequence[Entry]) -> list[str]:
    headlines = {headline_for(entry.policy) for entry in entries}
    names = list(headlines.pop() if len(headlines) == 1 else HEADLINE)
    return list(dict.fromkeys(names + [each.name for each in _demands(view)] + added(view)))


def added(view: View) -> list[str]:
    return [] if view.options["also"] == "none" else [view.options["also"]]


def main_table(view: View, entries: Sequence[Entry]) -> Table:
    capped = ["capped_share"] if "capped" in view.stock.series else []
    names = dict.fromkeys([*columns(view, entries), *JUDGED, *capped])
    return measured(policies_of(entries), list(names))


def standing(view: View, values: Mapping[str, Array], at: int | tuple[int, int]) -> str:
    """`meets`, `close` or `misses`."""
    risk = risk_of(view.snapshot, {name: float(values[name][at]) for name in JUDGED})
    return risk.against(_standard(view))


def standing_mark(outcome: str) -> Node:
    return span(class_=["standing", outcome], role="img", aria_label=outcome)[_STANDING[outcome]]


def standing_key(view: View) -> str:
    standard = percent(_standard(view))
    return f"Deeper blue is better. {standard} standard: ✓ met, ✗ missed, ? too close to call."


def judgement(
    view: View, entries: Sequence[Entry], standings: Sequence[str], values: Table, when: str = ""
) -> Node:
    """How many policies are safe enough and which of those catches most, or which comes nearest."""
    standard = f"the {percent(_standard(view))} standard{when}"
    catch, risk = values["catch_mean"], values["risk_mean"]
    misses = missed(view, entries)
    low_risk = [place for place, outcome in enumerate(standings) if outcome == "meets"]
    safe = [place for place in low_risk if not misses[place]]
    close = sum(standings[place] == "close" and not each for place, each in enumerate(misses))
    worst = " in its worst case" if when else ""
    wanted = " and ".join(demand(each, view.snapshot) for each in _demands(view))
    both = f"{standard}, with {wanted}{' as assumed' if when else ''}" if wanted else standard
    best = max(safe, key=lambda place: catch[place]) if safe else int(risk.argmin())
    name, most = f"“{entries[best].name}”", indicator_text("catch_mean", catch[best], view.snapshot)
    if len(entries) == 1:
        verb = {"meets": "meets", "close": "may miss", "misses": "misses"}[standings[0]]
        headline = f"The policy {verb} {standard}."
        reason = f"Its risk is {percent(risk[best])}{worst}."
        reason += "".join(f" It misses {demand(each, view.snapshot)}." for each in misses[0])
    elif not safe and wanted and (low_risk or close):
        headline = f"No policy here {'clearly ' if close else ''}meets {both}."
        reason = "A ✗ or ? in the table of results shows what is in the way."
    elif not safe:
        headline = f"No policy here {'clearly ' if close else ''}meets {standard}."
        reason = f"{name} comes nearest, with a risk of {percent(risk[best])}{worst}."
        reason += " More futures may settle it." if close and _standard(view) else ""
        natural = measured([unfished(view.snapshot)], ["risk_mean"])["risk_mean"][0]
        if natural > _standard(view):
            reason += (
                f" Even with no fishing{' or stress' if when else ''}, it is {percent(natural)}."
            )
    elif len(safe) == 1:
        headline = f"1 of {len(entries)} policies meets {both}."
        reason = f"It is {name}, which catches {most} a year{worst}."
    else:
        headline = f"{len(safe)} of {len(entries)} policies meet {both}."
        reason = f"Of those, {name} catches most: {most} a year{worst}."
    doubt = f" Too close to call: {close} more." if safe and close else ""
    tone = "good" if safe else "unsure" if close else "bad"
    return div(class_=["message", "verdict", tone])[
        strong(".headline")[headline], " ", reason, doubt
    ]


def verdict(view: View, entries: Sequence[Entry]) -> Node:
    values = main_table(view, entries)
    standings = [standing(view, values, place) for place in range(len(entries))]
    return judgement(view, entries, standings, values)


def shaded(view: View, name: str, values: Array, after: Sequence[Node] = ()) -> list[Node]:
    """A cell for each value. Values that read alike are not shaded apart."""
    texts = [indicator_text(name, value, view.snapshot) for value in values]
    as_read = np.array([values[texts.index(text)] for text in texts])
    return [
        Cell([text, extra], style=None if np.isnan(share) else f"--merit: {share:.2f}")
        for text, share, extra in zip(
            texts, merit(name, as_read), after or [None] * len(texts), strict=True
        )
    ]


def heading(name: str) -> Node:
    about = INDICATORS[name]
    return span(".with-hint")[about.label, hint(about.label, about.doc)]


def _beaten(entries: Sequence[Entry], by: Sequence[int]) -> Node:
    marks = [[badge(entries[place]), " "] for place in by]
    return Cell(marks or span(".muted")["none"], class_="beaten" if by else None)


def table_card(
    view: View,
    entries: Sequence[Entry],
    name_cell: Callable[[Entry], Node] = named,
    tools: Node = None,
) -> Node:
    values, names = main_table(view, entries), columns(view, entries)
    on_show = {name: values[name] for name in names}
    marks = {"risk_mean": [standing(view, values, row) for row in range(len(entries))]}
    for each in _demands(view):
        marks[each.name] = ["misses" if by else "meets" for by in each.shortfall(values[each.name])]
    cells = [shaded(view, n, values[n], [*map(standing_mark, marks.get(n, ()))]) for n in names]
    beaten = [_beaten(entries, by) for by in beaten_by(on_show)]
    unranked = [INDICATORS[name].label for name in names if name not in objectives_in(on_show)]
    dominated = (
        "A policy is beaten (dominated) by another that is as good in every column and better in "
        "at least one." + (f" Not counted: {', '.join(unranked)}." if unranked else "")
    )
    head = [
        "Policy",
        *map(heading, names),
        span(".with-hint")["Beaten by", hint("beaten policies", dominated)],
    ]
    capped = zip(entries, values.get("capped_share", ()), strict=False)
    return card(
        "Results",
        table("Results", head, zip(map(name_cell, entries), *cells, beaten, strict=True)),
        p(".aside")[standing_key(view), " Beaten: another is no worse in any column."],
        [
            p(".aside")[badge(entry), " ", cap_warning(entry.policy, {"capped_share": share})]
            for entry, share in capped
            if share
        ],
        help=f"Every policy meets the same futures. {_SHADING} {dominated}",
        tools=tools,
        classes="wide results",
    )


def every_job(view: View, entries: Sequence[Entry]) -> Job:
    policies = policies_of(entries)

    def steps() -> Iterator[Table | None]:
        names = list(dict.fromkeys(n for each in policies for n in indicators_for(each, Cost.SLOW)))
        for policy in policies:
            measured([policy], names)
            yield None
        yield measured(policies, names)

    return Job(tuple(policy.key() for policy in policies), steps)


def waiting(title: str, error: str) -> Node:
    body = message(error, "bad") if error else progress_bar(0, "Simulating…")
    return card(title, body, classes="wide")


def every_card(view: View, entries: Sequence[Entry]) -> Node:
    job, title = view.jobs["all"], "All results"
    if not job.value or len(job.value["catch_mean"]) != len(entries):
        return waiting(title, job.error)
    rows = (
        [[INDICATORS[name].label, small[INDICATORS[name].doc]], *shaded(view, name, values)]
        for name, values in job.value.items()
    )
    head = ["Result", *(span(data_tip=entry.name)[badge(entry)] for entry in entries)]
    return card(
        title, table(title, head, rows), help=_SHADING, stale=job.stale, classes="wide every"
    )
