"""The variants through a real one-node SLURM on loopback: `make test-slurm`.

Needs root, and Debian's slurmctld, slurmd, slurm-client and munge. It starts its own daemons, and
refuses a machine that already has a SLURM configuration.
"""

import filecmp
import os
import shutil
import socket
import subprocess
import time
from pathlib import Path

import pytest

from support import JAPAN, ROOT, snakemake, write_settings

CONFIGURATION = Path("/etc/slurm/slurm.conf")
MARK = "# Written by suikei's cluster test."


def configuration(state):
    host = socket.gethostname().partition(".")[0]
    return f"""{MARK}
ClusterName=suikei
SlurmctldHost={host}(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket={state}/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MinJobAge=3600
ReturnToService=2
StateSaveLocation={state}
SlurmdSpoolDir={state}/spool
SlurmctldPidFile={state}/slurmctld.pid
SlurmdPidFile={state}/slurmd.pid
SlurmctldLogFile={state}/slurmctld.log
SlurmdLogFile={state}/slurmd.log
NodeName={host} NodeAddr=127.0.0.1 CPUs={os.cpu_count()} RealMemory=4000
PartitionName=main Nodes=ALL Default=YES MaxTime=INFINITE State=UP
"""


def output_of(*command):
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout


@pytest.fixture
def cluster(tmp_path_factory):
    if lacking := [
        name for name in ("munged", "slurmctld", "slurmd", "sbatch") if not shutil.which(name)
    ]:
        pytest.fail(f"{lacking} not found: apt-get install slurmctld slurmd slurm-client munge")
    if CONFIGURATION.exists() and not CONFIGURATION.read_text(encoding="utf-8").startswith(MARK):
        pytest.fail(f"{CONFIGURATION} is somebody's own. Run this test on a scratch machine.")
    state = tmp_path_factory.mktemp("slurm")
    (state / "munge.key").write_bytes(os.urandom(128))
    (state / "munge.key").chmod(0o600)
    CONFIGURATION.write_text(configuration(state), encoding="utf-8")
    munge = [
        f"--{name}={state}/munge.{end}"
        for name, end in (
            ("socket", "socket"),
            ("key-file", "key"),
            ("pid-file", "pid"),
            ("seed-file", "seed"),
        )
    ]
    daemons = []
    try:
        for command in (
            ["munged", "--foreground", "--force", *munge],
            ["slurmctld", "-D"],
            ["slurmd", "-D"],
        ):
            daemons.append(
                subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            )
            time.sleep(1)
        for _ in range(60):
            if "idle" in output_of("sinfo", "--noheader"):
                break
            time.sleep(1)
        else:
            pytest.fail(f"The node did not come up. See the logs in {state}.")
        yield
    finally:
        for daemon in reversed(daemons):
            daemon.terminate()
            daemon.wait(30)
        CONFIGURATION.unlink()


def test_the_variants_on_slurm_equal_the_local_run(cluster, tmp_path):
    if JAPAN.is_dir():
        settings, config = ROOT / "config/variants.yaml", [f"data_dir={JAPAN}"]
    else:
        levels = ("medium", "high", "low")
        nine = {
            f"{f}_{m}": {"fertility": {"variant": f}, "mortality": {"variant": m}}
            for f in levels
            for m in levels
        }
        settings, config = write_settings(tmp_path / "nine.yaml", {"scenarios": nine}), []
    snakemake(tmp_path / "local", "--configfile", settings, config=config)
    snakemake(
        tmp_path / "slurm",
        "--configfile",
        settings,
        "--profile",
        ROOT / "profiles/slurm",
        config=config,
    )

    assert output_of("squeue", "--noheader", "--states=COMPLETED").count("\n") > 9 * 5
    tables = [
        path.relative_to(tmp_path / "local")
        for end in ("parquet", "xlsx", "csv")
        for path in (tmp_path / "local").glob(f"*/*.{end}")
        if path.parent.name != "ingested"
    ]
    assert sum(path.name == "population.parquet" for path in tables) >= 9
    assert filecmp.cmpfiles(tmp_path / "local", tmp_path / "slurm", tables, shallow=False)[1:] == (
        [],
        [],
    )
