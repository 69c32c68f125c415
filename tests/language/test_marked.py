import json

from suikei import language
from suikei.language import _, localised


def test_marked_texts_survive_nesting_joining_and_storing(monkeypatch):
    entries = {"{what} is {value:,.0f}.": "{what}は{value:,.0f}です。", "the inflow": "入国超過数"}
    monkeypatch.setattr(
        language, "catalogue", lambda: {(None, en): ja for en, ja in entries.items()}
    )
    text = f"a{{1}}.csv: {_('{what} is {value:,.0f}.', what=_('the inflow'), value=1234.2)}"
    stored = json.loads(json.dumps(text + " " + _("No {name!r}.", name="x")))
    assert localised(stored, "en") == "a{1}.csv: the inflow is 1,234. No 'x'."
    assert localised(stored, "ja") == "a{1}.csv: 入国超過数は1,234です。No 'x'."
