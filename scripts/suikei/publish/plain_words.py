"""A scenario's assumptions, in sentences."""

import pandas as pd

from suikei.publish.labels import Words
from suikei.tables.regions import NATION


def series(indicators: pd.DataFrame, measure: str, region: str = NATION, **keys: str) -> pd.Series:
    """One measure by year, added up over the keys that are not given."""
    wanted = (indicators["measure"] == measure) & (indicators["region"] == region)
    for key, label in keys.items():
        wanted &= indicators[key] == label
    return indicators[wanted].groupby("year")["value"].sum()


def assumptions(words: Words, indicators: pd.DataFrame) -> list[tuple[str, str]]:
    method = indicators.attrs["method"]
    tfr, moved = series(indicators, "tfr_vital"), series(indicators, "net_international")
    men, women = (series(indicators, "life_expectancy", sex=sex) for sex in ("male", "female"))
    years = {"first": words.year(tfr.index[0]), "last": words.year(tfr.index[-1])}

    def how(topic: str) -> str:
        return words(
            f"{topic}_{method[f'{topic}_source']}", variant=words(method[f"{topic}_variant"])
        )

    entries = {
        "fertility": [
            how("fertility"),
            words("says_tfr", start=tfr.iloc[0], end=tfr.iloc[-1], **years),
        ],
        "mortality": [
            how("mortality"),
            words(
                "says_e0",
                men=men.iloc[[0, -1]].tolist(),
                women=women.iloc[[0, -1]].tolist(),
                **years,
            ),
        ],
        "international": [
            words("says_international", mean=moved.mean(), end=moved.iloc[-1], **years)
        ],
        "internal": [
            words(f"model_{method['migration_model']}"),
            words(f"trend_{method['migration_trend']}"),
        ],
        "adjusting": [
            words(
                f"adjustment_{method['adjustment']}", control=words(f"control_{method['control']}")
            )
        ],
    }
    if method["local"]:
        entries["local"] = [
            words("says_local", regions=", ".join(map(words.region, method["local"])))
        ]
    return [
        (words(topic), (" " if words.language == "en" else "").join(parts))
        for topic, parts in entries.items()
    ]
