import os

import pytest
from filelock import FileLock

from support import JAPAN, ROOT, snakemake

os.environ["SUIKEI_LANGUAGE"] = "en"  # in which tests read messages
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # the workers have a core each


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Whatever needs a whole run is slow. Files with slow tests go first, so that the workers end
    together on short ones."""
    for item in items:
        if item.path.parent.name in ("real", "workflow") or "sample" in item.fixturenames:
            item.add_marker(pytest.mark.slow)
    slow = {item.path for item in items if item.get_closest_marker("slow")}
    items.sort(key=lambda item: (item.path.parent.name != "real", item.path not in slow))


@pytest.fixture(autouse=True)
def in_english(monkeypatch):
    """Even after a test whose settings, resolved in this process, chose Japanese."""
    monkeypatch.setenv("SUIKEI_LANGUAGE", "en")


@pytest.fixture
def as_if_japan(monkeypatch):
    """A test's few prefectures are the whole country, so that Japan's own rows are theirs."""
    monkeypatch.setattr("suikei.tables.geography.PREFECTURES", [])


@pytest.fixture(scope="session")
def sample(tmp_path_factory):
    """The results of the default run, in a folder with an awkward name and under a bare locale."""
    scratch = tmp_path_factory.getbasetemp()
    folder = (scratch.parent if "PYTEST_XDIST_WORKER" in os.environ else scratch) / "sample"
    with FileLock(folder / "lock"):  # the workers share one run
        if not (folder / "done").exists():
            snakemake(folder / "結果 1", env={"LC_ALL": "C", "LANG": "C"})
            (folder / "done").touch()
    return folder / "結果 1"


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
