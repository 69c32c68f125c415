"""The inputs that a rule names, read from its text, so that its script needs no list of its own."""

import re
from functools import cache

from suikei.settings.parse import workflow_folder

_RULE = re.compile(r"^ *rule (\w+):$", re.MULTILINE)
_TABLES = re.compile(r'\btables(_of)?\(((?:\s*"[\w ]*")+)')


@cache
def roles_of(rule: str) -> tuple[str, ...]:
    """Those in the rule's `tables("...")`, and in the rules that its `tables_of("...")` names."""
    roles: list[str] = []
    for names_rules, literal in _TABLES.findall(_rule_texts()[rule]):
        for name in re.findall(r"\w+", literal):
            roles += roles_of(name) if names_rules else [name]
    return tuple(dict.fromkeys(roles))


@cache
def _rule_texts() -> dict[str, str]:
    texts: dict[str, str] = {}
    for path in (workflow_folder() / "rules").rglob("*.smk"):
        _, *pieces = _RULE.split(path.read_text(encoding="utf-8"))
        texts |= dict(zip(pieces[::2], pieces[1::2], strict=True))
    return texts
