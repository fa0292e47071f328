"""Trade-offs: thousands of policies at once, the best of them, and a result over two settings."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from htpy import Node, div, span

from quotalab.analysis import curves
from quotalab.analysis.search.requirements import qualifying
from quotalab.analysis.search.sweep_file import setting_cell
from quotalab.errors import InputError, quoted
from quotalab.export import as_csv
from quotalab.scenario import links
from quotalab.settings import Setting
from quotalab_app.controls.rail import assumption_controls, fold, policy_controls
from quotalab_app.drawing.jobs import Job
from quotalab_app.drawing.view import View
from quotalab_app.markup import action, message, progress_bar, view_buttons
from quotalab_app.pages.requirements import Judging, requirements_in
from quotalab_app.pages.trade_offs import best, front, grid, rail, searches
from quotalab_app.pages.trade_offs.options import SHOWS, Names, option_settings

if TYPE_CHECKING:
    from quotalab_app.live.visit import Visit


@dataclass(eq=False)
class _Run:
    """One go at a search. To continue after a stop is a new go, which finds the old one cached."""

    key: Hashable = None
    stopped: bool = False


class TradeOffs(Judging):
    slug = "trade-offs"
    title = "Trade-offs"
    order = 2

    def __init__(self, visit: "Visit") -> None:
        super().__init__(visit)
        self._run = _Run()
        self._wanted_best: Hashable = None
        self._meant_for: dict[str, Hashable] = {}
        self._problem = ""
        self._last = View(self.snapshot)

    # Options.

    def option_settings(self) -> dict[str, Setting]:
        return option_settings(self.snapshot)

    def set_option(self, name: str, value: Any) -> None:
        super().set_option(name, value)
        self._meant_for.pop(name, None)

    def before_drawing(self) -> None:
        """Forget values that were given for another setting or stock: 0.4 is no biomass."""
        super().before_drawing()
        options, snapshot = self.options, self.snapshot
        for name in list(self.chosen):
            if name.endswith("_values"):
                key = options[name.removesuffix("_values")]
                meaning: Hashable = key, getattr(snapshot.settings.get(key), "unit", None)
            elif name.startswith(("low.", "high.")):
                meaning = None
            else:
                continue
            now = snapshot.stock.key, meaning
            if self._meant_for.setdefault(name, now) != now:
                del self.chosen[name]

    # Work.

    def jobs(self, view: View) -> dict[str, Job]:
        self._problem = ""
        try:
            return (self._front_jobs if view.options["show"] == "front" else self._grid_jobs)(view)
        except InputError as error:
            self._problem = str(error)
            return {}

    def _filling(self, search: searches.Search, *groups: tuple[str, ...]) -> list[Job]:
        if self._run.key != (search.key, groups[0]):
            self._run = _Run((search.key, groups[0]))
        run = self._run
        steps = partial(searches.filling, search, is_stopped=lambda: run.stopped)
        return [Job((run, names), partial(steps, names)) for names in groups if names]

    def _front_jobs(self, view: View) -> dict[str, Job]:
        search = searches.policy_search(view.snapshot, view.options)
        quick, slow = search.quick, searches.slow_among(front.shown_names(view.options))
        jobs = dict(zip(("search", "slow"), self._filling(search, quick, slow), strict=False))
        idle = curves.unfished(searches.as_searched(view.snapshot, view.options))
        jobs["msy"] = Job(idle.key(), partial(curves.finding_msy, idle, threads=1))
        goal = best.goal_in(view.options)
        futures = view.snapshot["run.replicates"]
        if self._wanted_best == (search.key, goal, futures):
            jobs["best"] = Job(self._wanted_best, partial(best.finding, search, goal, futures))
        else:
            self._wanted_best = None
        return jobs

    def _grid_jobs(self, view: View) -> dict[str, Job]:
        search = grid.grid_search(view.snapshot, view.options)
        return {
            "grid": self._filling(search, searches.with_caveats([view.options["indicator"]]))[0]
        }

    # Drawing.

    def _status(self, view: View) -> Node:
        jobs = [view.jobs[name] for name in ("search", "slow", "grid") if name in view.jobs]
        if not jobs or any(job.error for job in jobs):
            return None
        found = [job.value for job in jobs if job.value and not job.stale]
        tried = min(each.tried for each in found) if len(found) == len(jobs) else 0
        total = found[0].total if found else 0
        count = f"{tried:,} of {total:,} policies" if total else "Starting"
        if not all(job.done for job in jobs):
            return [progress_bar(tried / (total or 1), count), action("Stop", "stop")]
        download = action("Download", "table", title="These policies and their results, as CSV")
        if tried < total:
            return [span(".muted")[f"Stopped at {count}"], action("Continue", "continue"), download]
        return [span(".muted")[f"{len(found[0].numbers):,} policies"], download]

    def draw(self, view: View) -> Node:
        self._last, show = view, view.options["show"]
        if show != "front":
            body = grid.grid_card(view, self._problem)
        elif self._problem:
            body = message(self._problem, "bad")
        else:
            body = div(".cloud-and-best")[
                front.front_card(view, best.winners_in(view)),
                div(".beside")[best.best_card(view), best.shortlist_card(view)],
            ]
        return div(".fills.trade-offs")[
            div(".row.search-bar")[view_buttons(SHOWS, show), div(".row")[self._status(view)]], body
        ]

    def controls(self, view: View) -> Node:
        own = rail.front_controls if view.options["show"] == "front" else rail.grid_controls
        return [
            div(".trade-offs")[own(view)],
            fold("Your policy", policy_controls(view.snapshot, view.pins), opened=True),
            assumption_controls(view.snapshot, without=self.not_read(view)),
        ]

    # Actions.

    def on_toggle(self, text: str) -> None:
        option, _, name = text.partition("=")
        if not isinstance(self.option_named(option), Names):
            raise InputError(f"{quoted(option)} is not a list.")
        self.set_option(option, tuple({*self.options[option]} ^ {name}))

    def on_values(self, fields: dict[str, str]) -> None:
        role = "by" if fields.get("role") == "by" else "along"
        name, options = f"{role}_values", self.options
        text = rail.values_from(fields, self.snapshot, options[role])
        grid.values_of(self.snapshot, options | {name: text}, role)
        self.set_option(name, text)

    def on_all_futures(self, _: str) -> None:
        self.set_option("futures", "all")

    def on_stop(self, _: str) -> None:
        self._run.stopped = True

    def on_continue(self, _: str) -> None:
        self._run = _Run()

    def on_find(self, _: str) -> None:
        search = searches.policy_search(self.snapshot, self.options)
        self._wanted_best = search.key, best.goal_in(self.options), self.snapshot["run.replicates"]
        if self._run.stopped:
            self._run = _Run()

    def on_give_up(self, _: str) -> None:
        self._wanted_best = None

    def on_pin_policy(self, query: str) -> None:
        self.pin(self.snapshot.replace(links.parameters(query)))

    def on_compare_found(self, _: str) -> None:
        if not (policies := best.shortlisted(self._last)):
            raise InputError("Find the best rule first.")
        self.pin(*policies)
        self.visit.change(policies[0].policy)
        self.visit.go_to("compare")

    def on_table(self, _: str) -> None:
        view = self._last
        job = view.jobs.get("search") or view.jobs.get("grid")
        if not job or not job.value or job.stale:
            raise InputError("There are no results to download yet.")
        found, space = job.value, job.value.search.space
        table: dict[str, Any] = found.table
        if "search" in view.jobs:
            table = front.table_of(view, found)[0]
            table["qualifies"] = qualifying(table, requirements_in(view.options)).astype(int)
            table["pareto"] = front.on_front(table, view.options).astype(int)
        settings = (
            [setting_cell(space.changes(n).get(k, "")) for k in space.keys] for n in found.numbers
        )
        results = zip(*(column.tolist() for column in table.values()), strict=True)
        rows = ([*first, *rest] for first, rest in zip(settings, results, strict=True))
        self.visit.download(f"{view.stock.id}-policies.csv", as_csv([[*space.keys, *table], *rows]))


PAGE = TradeOffs
