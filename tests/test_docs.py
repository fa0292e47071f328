"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
import subprocess
import sys
from contextlib import redirect_stdout
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from markdown_it import MarkdownIt

from quotalab_app.cli import main
from tests.dashboard import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
NOT_RUN = ("text", "console", "nginx", "toml", "json", "csv", "mermaid")
# These install Quotalab, so .ci/run checks them.
INSTALLING = re.compile(r"(python3? launch\.py|git clone|cd |(python3? -m )?pipx? install)")


def tokens(page, kind=None):
    outer = MarkdownIt().enable("table").parse(page.read_text("utf-8"))
    every = [each for token in outer for each in (token, *(token.children or ()))]
    return [token for token in every if kind in (None, token.type)]


def run_line(line):
    """Most are one quotalab command, which is seconds quicker in this process."""
    lexer = shlex.shlex(line, posix=True, punctuation_chars=True)
    lexer.whitespace_split = True
    words = list(lexer)
    output = "stdout"
    if words[-2:-1] == [">"]:
        *words, _, output = words
    if words[:1] == ["quotalab"] and not {"|", "&&", ";", "<", ">", ">>"} & set(words):
        assert words[1:2] not in ([], ["serve"]), "A server never ends: use a console block."
        with Path(output).open("w", encoding="utf-8") as file, redirect_stdout(file):
            try:
                return main(words[1:])
            except SystemExit as end:  # as after --help
                return end.code
    python = shlex.quote(sys.executable)
    names = f'python() {{ {python} "$@"; }}; quotalab() {{ python -m quotalab_app "$@"; }}'
    return subprocess.call(["bash", "-o", "pipefail", "-c", f"{names}\n{line}"])


def run_examples(page):
    namespace = {"__name__": "__main__"}
    for block in tokens(page, "fence"):
        if block.info == "python":
            exec(compile("\n" * (block.map[0] + 1) + block.content, page, "exec"), namespace)
        elif block.info == "sh":
            for line in block.content.replace("\\\n", " ").splitlines():
                if line.strip() and not INSTALLING.match(line):
                    assert run_line(line) == 0, line
        elif not block.info.startswith("python file="):  # test_extending.py tries those
            assert block.info in NOT_RUN, f"Line {block.map[0] + 1}: mark it sh, python or text."


def anchors(page):
    every = tokens(page)
    titles = [every[n + 1].content for n, token in enumerate(every) if token.type == "heading_open"]
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


def broken_links(page):
    links = [token.attrs.get("href") or token.attrs.get("src") for token in tokens(page)]
    for token in tokens(page, "html_block") + tokens(page, "html_inline"):
        links += re.findall(r'(?:href|src|srcset)="([^"]+)"', token.content)
    for link in map(urlsplit, filter(None, links)):
        target = page.parent / (unquote(link.path) or page.name)
        if not link.scheme and not (
            target.exists() and (not link.fragment or unquote(link.fragment) in anchors(target))
        ):
            yield link.geturl()


each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


@each_page
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("QUOTALAB_DATA", str(tmp_path))
    run_examples(page)


@each_page
def test_the_links_resolve(page):
    assert list(broken_links(page)) == []


@pytest.mark.parametrize(
    "block", ["sh\nquotalab run --stock cod", "sh\nfalse | cat", "python\nassert 0", "bash\ntrue"]
)
def test_a_broken_example_is_noticed(block, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("page.md").write_text(f"```{block}\n```")
    with pytest.raises(AssertionError):
        run_examples(Path("page.md"))


def test_a_broken_link_is_noticed(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# A `b`\n[1](#a-b) [2](page.md#c) ![3](gone.png) [4](https://example.org)")
    assert list(broken_links(page)) == ["page.md#c", "gone.png"]
