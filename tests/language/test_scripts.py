"""What a script says when it is run alone."""

import pytest

from planned import parser_and_main
from suikei import language
from suikei.errors import InputError
from suikei.settings.parse import from_argument
from suikei.tables.places import cell_of
from support import ROOT, run_script

SCRIPTS = sorted(path.stem for path in (ROOT / "scripts").glob("*.py"))


@pytest.mark.parametrize("name", SCRIPTS)
def test_help_is_in_the_language_in_force_and_only_it_reads_the_catalogue(name, monkeypatch):
    monkeypatch.delenv(language.VARIABLE)
    with monkeypatch.context() as patch:
        patch.setattr(language, "catalogue", None)
        patch.setattr("suikei.language.arguments.catalogue", None)
        parser, _main = parser_and_main(name)
    japanese = parser.format_help()
    assert japanese.startswith("使い方: ") and "この説明を表示して終了します" in japanese
    language.use("en")
    english = parser.format_help()
    assert english.startswith("usage: ") and "show this help message and exit" in english
    assert "\ufdd0" not in japanese + english


def test_a_wrong_command_line_is_an_error_in_japanese(capsys):
    language.use("ja")
    with pytest.raises(SystemExit):
        parser_and_main("base")[0].parse_args([])
    assert capsys.readouterr().err.endswith("ERROR: 次の引数が必要です: --output\n")


def test_settings_choose_the_language_over_the_environment(tmp_path):
    done = run_script(
        "base", "--settings", '{"language": "ja"}', "--output", tmp_path / "a.parquet"
    )
    assert done.stderr.startswith(
        "ERROR: inputs.census にも inputs.history にも国勢調査がありません。"
    )


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        (
            '"end_year": 9999',
            "end_year が 9999 になっています。2300以下にしてください。"
            "この設定の意味：推計の最終年。",
        ),
        ('"step": 2', "step が 2 になっています。1, 5 のいずれかにしてください。"),
        ('"download": "perhaps"', "true か false にしてください。"),
        ('"fertilty": {}', "fertilty という設定はありません。`fertility` の誤りではありませんか。"),
    ],
)
def test_faults_of_settings_are_in_japanese(settings, expected):
    with pytest.raises(InputError) as error:
        from_argument(f'{{"language": "ja", {settings}}}')
    assert str(error.value).endswith(expected)


def test_a_cell_is_named_naturally():
    cell = cell_of({"year": 2025, "region": "13", "sex": "male", "age": 20})
    assert language.localised(cell, "ja") == "2025年、東京都（13）、男、20歳"
    assert language.localised(cell, "en") == "year 2025, region 13, sex male, age 20"


def test_a_name_with_characters_for_private_use_is_kept():
    text = language._("{name} is negative", name="\ue000\ue001\ue002市")
    assert language.localised(text, "ja") == "\ue000\ue001\ue002市が負です"
