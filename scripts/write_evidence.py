"""Recompute the studies, and write their records and docs/evidence.md.

Usage: python -m scripts.write_evidence [STUDY]...
"""

import sys
from pathlib import Path

from quotalab.studies import all_studies, study_named
from quotalab.studies.base import Study
from quotalab.studies.record import record, recorded
from quotalab_app.words.evidence import HEADINGS, TOLERANCE, cells, tally
from scripts.tables import table

PAGE = Path(__file__).parent.parent / "docs" / "evidence.md"
DASHBOARD = "http://127.0.0.1:5006/"

INTRODUCTION = f"""\
# Evidence

Each paper's results beside Quotalab's, and an example for each of its figures.
`quotalab reproduce` computes the rows afresh, for all studies or for one:

```sh
quotalab reproduce isomaa
```

With `--json` it prints a list of `study`, `quantity`, `published`, `computed`, `tolerance`,
`agrees` and `note`, in tonnes, years and fractions. A finding in words is 1 if it holds, else 0.

{TOLERANCE}
Tolerances are derived by that rule and never set by hand. Where a paper gives only a shape, the
row states the criterion, which is ours. A row that differs stays, with its likely reason, and a
row whose inputs were chosen to match says so. Rows of one study often share a cause, so the counts
are no score.

The example links open in a dashboard started with `quotalab` on its default port. They are also
listed there under More, About this stock.

`python -m scripts.write_evidence` writes this page from `models/quotalab/studies/`. The tests
fail if a row that agrees stops agreeing, or if this page is out of date.
"""


def _section(study: Study) -> list[str]:
    rows = recorded(study.id)
    figures = [
        (each.figure, f"[{each.title}]({DASHBOARD}{each.link()})", each.note)
        for each in study.examples
    ]
    figures += [(figure, "None", reason) for figure, reason in study.not_shown.items()]
    return [
        f"## {study.id}\n",
        f"{study.citation}: {tally(rows)}.\n",
        table(HEADINGS, map(cells, rows)),
        f"### Figures of {study.id}\n",
        table(("Figure", "Example", "Note"), figures),
    ]


def page() -> str:
    studies = all_studies().values()
    overview = [
        (f"[`{study.id}`](#{study.id})", study.citation, tally(recorded(study.id)))
        for study in studies
    ]
    sections = (part for study in studies for part in _section(study))
    return "\n".join([INTRODUCTION, table(("Study", "Paper", "Outcome"), overview), *sections])


if __name__ == "__main__":
    for study in map(study_named, sys.argv[1:] or all_studies()):
        record(study.id, study.rows())
        print(f"{study.id}: {tally(recorded(study.id))}")
    PAGE.write_text(page(), encoding="utf-8")
