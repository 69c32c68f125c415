import sys

import pytest

from suikei import cli


@pytest.fixture
def suikei(tmp_path, monkeypatch, capsys):
    """The command, in this process and in a scratch folder. Gives its status and all it printed."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SUIKEI_LANGUAGE", "en")

    def command(*words):
        monkeypatch.setattr(sys, "argv", ["suikei", *map(str, words)])
        return cli.main(), "".join(capsys.readouterr())

    return command
