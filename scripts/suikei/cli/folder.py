"""What the commands share: the working folder's own settings, and the screen."""

from pathlib import Path

from suikei.language import localised

SETTINGS_FILE = Path("config.yaml")


def own_settings() -> list[Path]:
    return [SETTINGS_FILE] if SETTINGS_FILE.is_file() else []


def say(*lines: str) -> None:
    for line in lines:
        print(localised(line), flush=True)


def ask(question: str) -> str:
    return input(localised(question)).strip()


def agrees(question: str) -> bool:
    try:
        return ask(question).lower() in ("y", "yes", "ｙ", "はい")
    except EOFError:
        return False
