"""The texts in the project's code: those that are marked, and those that should have been."""

import ast
import re
from functools import cache

from support import ROOT

# Calls whose arguments reach a user.
SPEAKING = re.compile(
    r"InputError|ValueError|Range|Gap|Gain|Role|setting|note|fallback|print|(sys\.)?exit"
    r"|(.*\.)?(warn|fault|leave_out|leave_out_and_warn|refuse|stop)"
    r"|(.*log|.*getLogger\(.*\))\.(info|warning|error)|.*faults\.append"
)
_SELF_MARKING = {
    r"InputError|(notes\.)?(note|fallback)": 0,
    r"(notes\.)?warn|.*\.(fault|leave_out)": 1,
}
SPEAKING_KEYWORDS = ("help", "description", "epilog")
# Two words in a row; but not `rates: true`, nor a list of keywords such as `year sex age`.
_WORDS = re.compile(r"(?<![\w.`-])[A-Za-z]+,? [a-z]{2,}(?![\w:])")


_TEXTS = (ast.Constant, ast.JoinedStr, ast.IfExp, ast.BinOp)


@cache
def modules():
    paths = sorted((ROOT / "scripts").rglob("*.py"))
    return {path.relative_to(ROOT): ast.parse(path.read_text(encoding="utf-8")) for path in paths}


def _rule_calls():
    """Rules are not Python, so each `_(` is parsed up to the first bracket that closes it."""
    for path in [ROOT / "Snakefile", *(ROOT / "rules").rglob("*.smk")]:
        text = path.read_text(encoding="utf-8")
        for start in re.finditer(r"(?<![\w.])_\(", text):
            for end in re.finditer(r"\)", text[start.end() :]):
                try:
                    code = text[start.start() : start.end() + end.end()]
                    yield path.relative_to(ROOT), ast.parse(code, mode="eval").body
                    break
                except SyntaxError:
                    continue


def _template(node):
    """The argument that a call marks, if it does."""
    if not isinstance(node, ast.Call):
        return None
    if (name := ast.unparse(node.func)) == "_":
        return node.args[0]
    for calls, position in _SELF_MARKING.items():
        if re.fullmatch(calls, name) and len(node.args) == position + 1:
            return node.args[position] if isinstance(node.args[position], ast.Constant) else None
    return None


def _is_marking(node):
    return _template(node) is not None


def _as_underscore(call):
    fields = [each for each in call.keywords if each.arg not in ("regions", "is_expected")]
    is_plain = ast.unparse(call.func) == "_"
    return call if is_plain else ast.Call(ast.Name("_"), [_template(call)], fields)


@cache
def marking_calls():
    calls = [
        (path, _as_underscore(n))
        for path, tree in modules().items()
        for n in ast.walk(tree)
        if _is_marking(n)
    ]
    return [*calls, *_rule_calls()]


def templates():
    """The English of every marked text. A script's docstring is its description."""
    firsts = [call.args[0] for _path, call in marking_calls()]
    docstrings = [
        ast.get_docstring(tree, clean=False).strip()
        for tree in modules().values()
        if any(isinstance(node, ast.Name) and node.id == "__doc__" for node in ast.walk(tree))
    ]
    return {first.value for first in firsts if isinstance(first, ast.Constant)} | set(docstrings)


def unmarked(tree):
    """(line, text) for English that is given to a call that speaks, directly or by a name."""
    assigned = {}
    for node in ast.walk(tree):
        if isinstance(node, ast.Assign) and isinstance(node.value, _TEXTS):
            assigned.setdefault(ast.unparse(node.targets[0]), []).append(node.value)

    def within(node, seen=()):
        if _is_marking(node):
            parts = [keyword.value for keyword in node.keywords]
        elif isinstance(node, ast.Name) and node.id not in seen:
            parts, seen = assigned.get(node.id, []), (*seen, node.id)
        elif isinstance(node, ast.Call) and ast.unparse(node.func) in ("term", "in_both"):
            parts = []
        else:
            parts = ast.iter_child_nodes(node)
        if isinstance(node, ast.Constant) and _WORDS.search(str(node.value)):
            yield node.lineno, node.value
        for part in parts:
            yield from within(part, seen)

    said = []
    for call in (node for node in ast.walk(tree) if isinstance(node, ast.Call)):
        name = ast.unparse(call.func)
        if SPEAKING.fullmatch(name) and _is_marking(call):
            said.append(call)
        elif SPEAKING.fullmatch(name):
            said += {"Role": call.args[:2], "setting": call.args[1:]}.get(name, call.args)
        said += [keyword.value for keyword in call.keywords if keyword.arg in SPEAKING_KEYWORDS]
    return sorted({text for node in said for text in within(node)})
