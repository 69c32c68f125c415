# Suikei: population projections for Japan's prefectures. Settings: config/README.md.

import gc
import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")
gc.freeze()  # else every collection, and the exit, goes through all of Snakemake's own code

# In a checkout the package lies beside the scripts; installed, it is already on the path.
sys.path.insert(0, str(Path(workflow.snakefile).resolve().parent / "scripts"))


include: "rules/common.smk"
include: "rules/inputs.smk"
include: "rules/targets.smk"
include: "rules/ingest.smk"
include: "rules/assumptions.smk"
include: "rules/projection.smk"
include: "rules/households.smk"
include: "rules/towns.smk"
include: "rules/backtest.smk"
include: "rules/publish.smk"
include: "rules/districts.smk"
include: "rules/leftovers.smk"


rule all:
    """Everything that the setting `outputs` names."""
    default_target: True
    input:
        default_targets,


rule trial:
    """For `suikei check`: every job of `all` that could meet a fault."""
    input:
        trial_targets,
