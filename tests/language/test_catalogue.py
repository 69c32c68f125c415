"""No text lacks either language."""

import argparse
import ast
import errno
import inspect
import os
import re
from collections import Counter
from string import Formatter

import polib
import pytest
import yaml

from language import texts
from suikei.evaluation.backtest import MODELS
from suikei.language import CATALOGUE, catalogue
from suikei.sources.heads import COUNTS, RATES
from suikei.tables.tidy import KEYS, NATIONALITIES, SEXES, TOTAL
from support import ROOT

JAPANESE = re.compile("[\u3000-\u9fff\uff00-\uffef]")


def english_of(context):
    return {english for own, english in catalogue() if own == context}


def fields(template):
    return {field[1:] for field in Formatter().parse(template) if field[1] is not None}


def blanks(template):
    """By name, with those in argparse's form."""
    return {field[0] for field in fields(template)} | set(re.findall(r"%\(\w+\)", template))


def test_every_marked_text_has_its_japanese():
    assert sorted(texts.templates() - english_of(None)) == []


def test_no_entry_is_left_over():
    assert sorted(english_of(None) - texts.templates()) == []


def test_it_is_read_as_gettexts_tools_read_it():
    assert catalogue() == {(e.msgctxt, e.msgid): e.msgstr for e in polib.pofile(str(CATALOGUE))}


def test_no_entry_is_doubled():
    entries = Counter((entry.msgctxt, entry.msgid) for entry in polib.pofile(str(CATALOGUE)))
    assert [entry for entry, count in entries.items() if count > 1] == []


def test_translations_are_japanese_and_have_the_fields_of_their_english():
    faulty = [
        (english, japanese)
        for (context, english), japanese in catalogue().items()
        if blanks(english) != blanks(japanese)
        or not japanese
        or (context is None and not JAPANESE.search(japanese))
    ]
    assert faulty == []


def test_each_template_is_written_out_and_given_its_fields():
    faulty = []
    for path, call in texts.marking_calls():
        if not isinstance(call.args[0], ast.Constant):
            # A script's docstring; and the text of an error or a note, which is checked itself.
            is_right = ast.unparse(call) in ("_(description.strip())", "_(text, **values)")
        else:
            names = sorted(name for name, _spec, _conversion in fields(call.args[0].value))
            is_right = names == sorted(keyword.arg or "" for keyword in call.keywords)
        faulty += [] if is_right else [f"{path}: {ast.unparse(call)}"]
    assert faulty == []


def test_no_message_is_left_unmarked():
    unmarked = [
        f"{path}:{line}: {text}"
        for path, tree in texts.modules().items()
        for line, text in texts.unmarked(tree)
    ]
    assert unmarked == []


@pytest.mark.parametrize(
    "code",
    [
        'raise InputError(f"{path}: has no rows.")',
        'fallback(_("It is {how}.", how="pro rata"))',
        'cure = "Add the rows."\nwarn("growth", f"{fault} {cure}")',
        'parser.add_argument("--log", help="the log")',
        'script.log.warning("%s is too short", name)',
        'layout.findings.fault(place, "is cut short" if cut else _("is empty"))',
    ],
)
def test_an_unmarked_message_would_be_found(code):
    assert len(texts.unmarked(ast.parse(code))) == 1


def test_every_key_label_and_measure_has_a_term():
    keywords = {*KEYS, *SEXES, *NATIONALITIES, TOTAL, *COUNTS, *RATES}
    assert keywords - english_of("term") == set()


def test_no_term_is_left_over():
    strings = {
        node.value
        for tree in texts.modules().values()
        for node in ast.walk(tree)
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
    }
    known = {word.lstrip("_") for word in strings} | set(map(os.strerror, errno.errorcode))
    assert english_of("term") - known == set()


def test_shipped_scenarios_and_models_have_names_and_none_is_left_over():
    names = {*MODELS, "default", "baseline", "average", "official", "closed"}
    for path in (ROOT / "config").glob("*.yaml"):
        settings = yaml.safe_load(path.read_text(encoding="utf-8"))
        names |= {
            *settings.get("scenarios", ()),
            *settings.get("backtest", {}).get("candidates", ()),
        }
    assert english_of("name") == names


def test_the_words_for_argparse_are_its_own():
    source = inspect.getsource(argparse)
    assert [words for words in english_of("argparse") if words not in source] == []


def test_every_label_is_there_once_and_none_is_left_over():
    """A key is written out, or made as in `f"title_{key}"`."""
    keys = [own[6:] for own, _english in catalogue() if own and own.startswith("label ")]
    assert len(keys) == len(set(keys))
    paths = [
        path for path in (ROOT / "scripts").rglob("*") if path.suffix in (".py", ".js", ".html")
    ]
    code = "".join(path.read_text(encoding="utf-8") for path in paths)
    assert set(re.findall(r'\bwords\(\s*"(\w+)"', code)) - set(keys) == set()
    written = set(re.findall(r"\w+", code)) | set(re.findall(r"\d+[-+]\d*", code))
    starts = tuple(re.findall(r'[f`]"?([a-z0-9_]+_)\$?{', code))
    ends = tuple(re.findall(r'f"{\w+}(_\w+)"', code))
    made = {key for key in keys if key.startswith(starts) or key.endswith(ends)}
    parts = {key for key in keys if set(key.split("_", 1)) <= written}
    assert set(keys) - written - made - parts == set()
