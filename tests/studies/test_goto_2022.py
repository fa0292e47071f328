from quotalab.studies.goto_2022.runs import Run
from tests.dashboard import ROOT


def test_the_model_page_gives_the_values_that_the_model_gives():
    page = (ROOT / "docs/models/barents-cod.md").read_text(encoding="utf-8").replace("**", "")
    free, *limited = (Run(limit) for limit in (None, 0.3, 0.2, 0.1))
    gains = (run["catch"].mean() / free["catch"].mean() - 1 for run in limited)
    for label, cells in {
        "it binds, ours |": (f"{run.binds.mean():.0%}" for run in limited),
        "Risk, ours": (f"{run.risk.mean():.1%}" for run in (free, *limited)),
        "no limit, ours |": (f"{gain:+.1%}" for gain in gains),
    }.items():
        assert " | ".join([label, *cells]) in page
