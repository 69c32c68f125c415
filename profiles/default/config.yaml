# Snakemake reads this file by itself. A run that was killed finishes on the next try: outputs are
# written whole, and rules/common.smk holds a lock that cannot be left behind.
rerun-incomplete: true
nolock: true
