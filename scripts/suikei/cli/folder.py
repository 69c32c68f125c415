"""The working folder's own settings."""

from pathlib import Path

SETTINGS_FILE = Path("config.yaml")


def own_settings() -> list[Path]:
    return [SETTINGS_FILE] if SETTINGS_FILE.is_file() else []
