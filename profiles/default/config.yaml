# Snakemake reads this file by itself. A run that was killed finishes on the next try: outputs are
# written whole, and rules/common.smk holds a lock that cannot be left behind.
rerun-incomplete: true
nolock: true
# The other scheduler starts a solver, which fails where the temporary folder has a Japanese name.
scheduler: greedy
