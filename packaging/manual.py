"""The manual as pages that a browser opens from the disk, starting at the Japanese guide."""

import os
import re
import shutil
from pathlib import Path
from urllib.parse import quote, unquote

from markdown_it import MarkdownIt

_PAGE = """<!doctype html>
<html lang="{language}">
<meta charset="utf-8">
<title>{title}</title>
<style>
body {{ font: 16px/1.8 "Yu Gothic UI", Meiryo, sans-serif; max-width: 56em; margin: 2em auto; }}
h1, h2, h3 {{ color: #1f3864; }}
h2 {{ border-bottom: 1px solid #8497b0; margin-top: 2em; }}
table {{ border-collapse: collapse; }}
th, td {{ border: 1px solid #ccc; padding: 0.3em 0.6em; text-align: left; }}
th, code, pre {{ background: #f0f2f5; }}
code {{ font-family: Consolas, "MS Gothic", monospace; }}
pre {{ padding: 0.8em; overflow-x: auto; }}
img {{ max-width: 100%; }}
</style>
{body}
</html>
"""


def write(root: Path, bundle: Path) -> None:
    """`guide.html`, and under `manual/` every page and picture that it leads to."""
    places = {root / "docs/guide.ja.md": bundle / "guide.html"}
    waiting = list(places)

    def link(match: re.Match[str]) -> str:
        target = (source.parent / unquote(match[2])).resolve()
        if target not in places:
            place = bundle / "manual" / target.relative_to(root)
            places[target] = place.with_suffix(".html") if place.suffix == ".md" else place
            waiting.append(target)
        return match[1] + quote(os.path.relpath(places[target], places[source].parent))

    while waiting:
        source = waiting.pop()
        places[source].parent.mkdir(parents=True, exist_ok=True)
        if source.suffix == ".md":
            page = re.sub(r'( (?:href|src)=")(?!https?:)([^"#]+)', link, _page(source))
            places[source].write_text(page, encoding="utf-8")
        else:
            (shutil.copytree if source.is_dir() else shutil.copy)(source, places[source])


def _page(source: Path) -> str:
    text = source.read_text(encoding="utf-8")
    body = MarkdownIt().enable("table").render(text)
    return _PAGE.format(
        language="ja" if ".ja" in source.suffixes else "en",
        title=text.splitlines()[0].lstrip("# "),
        body=re.sub(r"<(h\d)>(.*)(?=</h\d>)", _with_anchor, body),
    )


def _with_anchor(heading: re.Match[str]) -> str:
    anchor = re.sub(r"<.*?>|&\w+;|[^\w -]", "", heading[2]).lower().replace(" ", "-")
    return f'<{heading[1]} id="{anchor}">{heading[2]}'
