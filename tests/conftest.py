import os

import pytest

from support import JAPAN, ROOT, snakemake

os.environ["SUIKEI_LANGUAGE"] = "en"  # in which tests read messages


@pytest.fixture(autouse=True)
def in_english(monkeypatch):
    """Even after a test whose settings, resolved in this process, chose Japanese."""
    monkeypatch.setenv("SUIKEI_LANGUAGE", "en")


@pytest.fixture(scope="session")
def sample(tmp_path_factory):
    """The results of the default run, in a folder with an awkward name and under a bare locale."""
    results = tmp_path_factory.mktemp("sample") / "結果 1"
    snakemake(results, env={"LC_ALL": "C", "LANG": "C"})
    return results


@pytest.fixture(scope="session")
def real(tmp_path_factory):
    """Runs a file of config/ on the real data. All share one folder of results."""
    results = tmp_path_factory.mktemp("real") / "results"

    def run(name, *targets, config=()):
        arguments = [
            *(results / target for target in targets),
            "--configfile",
            ROOT / "config" / name,
        ]
        run.last = snakemake(results, *arguments, config=[f"data_dir={JAPAN}", *config])
        return results

    return run
