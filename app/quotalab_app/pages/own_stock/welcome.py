"""What the page shows before any file is chosen."""

from htpy import Node, div, h2, h3, li, p, strong, ul

from quotalab.readers.limits import LIMITS, MAX_UPLOAD_BYTES
from quotalab_app.markup import action, upload

_FORMATS = {
    "One table by year and age": "CSV or Excel, as in the template, or FLR's long layout",
    "An ICES TAF folder": "natage.csv, fatage.csv and the rest, as a zip or chosen together",
    "Lowestoft, VPA or SAM files": "with the estimates of N and F beside them",
    "Stock Synthesis": "Report.sso, version 3.24 or 3.30",
}


def chooser(text: str) -> Node:
    return upload(text, "assessment", max_bytes=MAX_UPLOAD_BYTES, many=True)


def draw() -> Node:
    return div(".prose", id="welcome")[
        h2["Bring your own stock"],
        p[
            "Give the output of a stock assessment, check how it was read, and every page works "
            "on your stock. No other visitor can see it, and the server does not save it."
        ],
        div(".drop")[
            chooser("Choose files or a zip…"),
            p["or drop them anywhere on this page"],
            p(".muted")[LIMITS],
        ],
        ul[(li[strong[name], f": {how}."] for name, how in _FORMATS.items())],
        div(".row")[
            action("Try a made-up example", "example"),
            action("Template (CSV)", "template", "csv"),
            action("Template (Excel)", "template", "xlsx"),
        ],
        h3["No assessment?"],
        p["Build a stock from its growth, maturity, natural mortality and steepness."],
        action("Build from life history", "build"),
    ]
