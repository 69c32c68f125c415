"""The manual's links lead somewhere, and the messages that it quotes are the product's."""

import re
from urllib.parse import unquote

import pytest

from support import ROOT

PAGES = sorted(
    [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]
    + [ROOT / folder / "README.md" for folder in ("config", "resources", "tests/promises")]
)


def prose(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text(encoding="utf-8"))


def links(page):
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page)):
        path, _, anchor = unquote(target).partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def anchors(page):
    """As GitHub makes them from headings."""
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_every_link_and_anchor_resolves(page):
    broken = [
        f"{target}#{anchor}"
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert not broken


def test_the_readme_lists_every_page_and_every_picture_is_shown():
    assert set(ROOT.glob("docs/*.md")) <= {target for target, _ in links(ROOT / "README.md")}
    shown = {target for page in PAGES for target, _ in links(page)}
    assert set(ROOT.glob("docs/images/*")) <= shown


def test_the_quoted_messages_are_in_the_catalogue_in_both_languages():
    catalogue = (ROOT / "scripts/suikei/language/ja.po").read_text(encoding="utf-8")
    entries = catalogue.replace('"\n"', "").split("\n\n")
    quoted = re.findall(r'(?m)^\| "(.*?)" 「(.*?)」', prose(ROOT / "docs/troubleshooting.md"))
    unknown = [
        english
        for english, japanese in quoted
        if not any(english in entry and japanese in entry for entry in entries)
    ]
    assert quoted and not unknown
    in_guide = re.findall(r"(?m)^\| 「(.*?)」 \|", prose(ROOT / "docs/guide.ja.md"))
    assert in_guide and not [text for text in in_guide if text not in "".join(entries)]
