"""The manual stays in step with the files that it speaks of."""
import re

from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def anchors(page):
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)", page.read_text(), re.M)}


def test_every_link_leads_somewhere():
    links = [(page, link) for page in PAGES
             for link in re.findall(r"\]\(([^):]+)\)", page.read_text())]
    assert links
    for page, link in links:
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists() and (not anchor or anchor in anchors(target)), f"{page}: {link}"


def test_the_examples_are_shown_as_they_are():
    examples = list((ROOT / "examples").glob("*.c"))
    assert examples
    for example in examples:
        assert example.read_text() in (ROOT / "docs/library.md").read_text(), example


def test_every_stage_is_explained_and_measured():
    names = re.findall(r'\[STAGE_\w+\] = "(.*?)"', (ROOT / "src/stream/core/stages.c").read_text())
    assert names
    for page in ("how-it-works.md", "benchmarks.md"):
        text = (ROOT / "docs" / page).read_text()
        assert [name for name in names if f"`{name}`" not in text] == []
