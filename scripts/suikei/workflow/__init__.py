"""What the Snakefile needs to know. It imports nothing heavy, as every run starts here."""
