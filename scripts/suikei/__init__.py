"""Population projections for Japan's prefectures and municipalities."""

import gc

# Libraries make many objects as they load, and workbooks as they fill. Looking for garbage after
# every 700 of them, as Python does by default, takes a fifth of a short job's time.
gc.set_threshold(200_000)

__version__ = "0.3.0"
