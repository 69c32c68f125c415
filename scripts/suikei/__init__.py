"""Population projections for Japan's prefectures and municipalities."""

__version__ = "0.3.0"
