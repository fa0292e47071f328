"""What a visitor requires of a policy. It is one set, on every page that judges policies."""

from typing import Any

from quotalab.analysis.search.requirements import Requirement
from quotalab.indicators import INDICATORS
from quotalab.settings import Quantity, Setting, Values
from quotalab.snapshot import Snapshot
from quotalab.units import SHARE
from quotalab_app.pages import all_pages
from quotalab_app.pages.base import Page
from quotalab_app.words import amount

REQUIRED = {"max_risk": "risk_mean", "max_swings": "catch_change", "max_closed": "closed_share"}
REQUIREMENTS: dict[str, Setting] = {
    option: Quantity(
        None,
        bounds=(0, 10 if name == "catch_change" else 1),
        softbounds=(0, 0.5),
        step=0.01,
        unit=SHARE,
        none_means="any",
        label=f"{INDICATORS[name].label} at most",
        doc=f"{INDICATORS[name].doc} It holds on Trade-offs, on Compare and in reports.",
    )
    for option, name in REQUIRED.items()
}


def requirements_in(options: Values) -> tuple[Requirement, ...]:
    given = ((name, options.get(option)) for option, name in REQUIRED.items())
    return tuple(Requirement(name, bound) for name, bound in given if bound is not None)


def demand(requirement: Requirement, snapshot: Snapshot) -> str:
    about = INDICATORS[requirement.name]
    bound = amount(requirement.bound, about.unit, snapshot.stock, 4)
    return f"{about.label.lower()} at most {bound}"


class Judging(Page):
    """A page with the `REQUIREMENTS` among its options."""

    def set_option(self, name: str, value: Any) -> None:
        super().set_option(name, value)
        self._share_requirements()

    def before_drawing(self) -> None:
        self._share_requirements()  # a reset or a link may have cleared them

    def _share_requirements(self) -> None:
        mine = {name: self.chosen.get(name) for name in REQUIRED}
        for slug, page in all_pages().items():
            if issubclass(page, Judging):
                self.visit.page_named(slug).chosen |= mine
