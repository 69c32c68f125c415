# snakemake --profile profiles/slurm, from a folder that every node can see. Each rule declares its
# memory and time. Add slurm_partition and slurm_account under default-resources if your
# cluster wants them.
executor: slurm
jobs: 32
slurm-status-command: squeue # works without Slurm's accounting database
slurm-init-seconds-before-status-checks: 2
latency-wait: 30
default-resources:
  mem_mb: 500
  runtime: 10
