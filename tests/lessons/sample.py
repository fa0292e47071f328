import re

from tests.dashboard import ROOT

SAMPLE = re.search(r"````text\n(.*?)````", (ROOT / "docs/teaching.md").read_text("utf-8"), re.S)[1]
"""The lesson that the manual shows to teachers."""


def changed(old, new):
    assert SAMPLE.count(old) == 1
    return SAMPLE.replace(old, new)
