"""Goto et al. (2022): limits on catch changes amplify the cycles of Barents Sea cod."""

from quotalab.studies.base import Study
from quotalab.studies.goto_2022.evidence import rows
from quotalab.studies.goto_2022.examples import EXAMPLES

STUDY = Study(
    "goto-2022",
    "Goto et al. (2022)",
    ("barents-cod",),
    rows,
    EXAMPLES,
    not_shown={
        "Fig. 1a": "A map.",
        "Fig. 1d": "A diagram of the model.",
        "Table 2": "A list of the model's symbols, with no results.",
    },
)
