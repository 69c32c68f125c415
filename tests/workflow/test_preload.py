"""A job that the server forks behaves as the script would alone."""

import os
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from suikei.workflow import preload

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the server runs only on Linux")


@pytest.fixture(scope="module")
def address():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(preload.ADDRESS, "")
        patch.setenv(preload.PYTHON_FOLDER, "")
        preload.start()
        name = os.environ[preload.ADDRESS]
    yield name
    server = preload._servers.pop()
    server.stdin.close()
    assert server.wait(60) == 0


def job(folder, address, code, *words, python_folder=Path(sys.executable).parent):
    (folder / "step.py").write_text(code, encoding="utf-8")
    return subprocess.Popen(
        [sys.executable, *shlex.split(preload.launcher()), "step.py", *words],
        cwd=folder,
        env=os.environ
        | {preload.ADDRESS: address, preload.PYTHON_FOLDER: str(python_folder), "OWN": "案"},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
    )


@pytest.mark.parametrize("is_served", [True, False])
def test_a_job_has_its_clients_arguments_folder_and_environment(address, tmp_path, is_served):
    code = (
        "import os, sys; print(sys.argv, os.getcwd(), os.environ['OWN'], 'pandas' in sys.modules)"
    )
    run = job(tmp_path, address if is_served else "nobody", code, "a b", "秋田")
    assert run.communicate() == (f"['step.py', 'a b', '秋田'] {tmp_path} 案 {is_served}\n", "")
    assert run.returncode == 0


@pytest.mark.parametrize(
    ("code", "status", "said"),
    [
        ("raise SystemExit(3)", 3, ""),
        ("import sys; sys.stdout.reconfigure(errors=None); sys.stderr.reconfigure()", 0, ""),
        ("raise SystemExit('no')", 1, "no"),
        ("1 / 0", 1, "ZeroDivisionError"),
        ("import os; os.kill(os.getpid(), 9)", 137, ""),
    ],
)
def test_a_failure_reaches_the_client(address, tmp_path, code, status, said):
    run = job(tmp_path, address, code)
    assert said in run.communicate()[1] and run.returncode == status


def test_jobs_share_no_state(address, tmp_path):
    code = "import pandas; print(hasattr(pandas, 'mark')); pandas.mark = 1"
    assert [job(tmp_path, address, code).communicate()[0] for _ in range(2)] == ["False\n"] * 2


def test_a_job_ends_with_its_client(address, tmp_path):
    run = job(tmp_path, address, "import os, time; print(os.getpid(), flush=True); time.sleep(600)")
    script = Path("/proc", run.stdout.readline().strip())
    run.send_signal(signal.SIGKILL)
    run.communicate(timeout=60)
    for _ in range(6000):
        if not script.exists():
            break
        time.sleep(0.01)
    assert not script.exists()


def test_a_job_in_another_environment_runs_its_own_python(address, tmp_path):
    code = "import sys; print('pandas' in sys.modules)"
    assert job(tmp_path, address, code, python_folder=tmp_path).communicate()[0] == "False\n"


def test_a_job_on_a_cluster_forgets_the_server_and_the_variable_stops_one(monkeypatch):
    monkeypatch.setenv(preload.ADDRESS, "the submitter's")
    preload.forget()
    monkeypatch.setenv("SUIKEI_PRELOAD", "0")
    preload.start()
    assert preload.ADDRESS not in os.environ
