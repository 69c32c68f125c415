"""Whether a projection starts from the latest that is known."""

import pandas as pd

from suikei.assumptions import observed
from suikei.assumptions.base.census import Census
from suikei.language import term
from suikei.notes import warn
from suikei.settings.roles import ROLES
from suikei.settings.schema import Publish, Settings
from suikei.sources import words
from suikei.sources.credits import IPSS_BASE, REGIONAL_YEARS, spans
from suikei.tables.tidy import Inputs, labels, source_of

_BY_AGE = {"births": "birth_rates", "deaths": "death_rates"}
_MOST_YEARS_BEHIND = 1  # vital statistics come out within a year


def check_latest_data(inputs: Inputs, settings: Settings, census: Census) -> None:
    """`inputs` are those that the cutoff leaves, so nothing is said of what it hides."""
    if settings.data_cutoff:
        warn(
            "later_data_unused",
            "data_cutoff: {year} hides all that was observed after that year. Drop it, "
            "unless this is meant as a test.",
            year=settings.data_cutoff,
        )
        return
    latest = labels(inputs["census"], "year")[-1] if "census" in inputs else 0
    if settings.base_year and settings.base_year < latest:
        warn(
            "later_data_unused",
            "base_year: {year} passes over the census of {latest}. Drop it, unless this is "
            "meant as a test.",
            year=settings.base_year,
            latest=latest,
        )
    if "official_latest" in inputs:
        check_official_edition(inputs["official_latest"], census.year)
    for column, role in _BY_AGE.items():
        counted = max(observed.national_events(inputs, column, census.regions), default=0)
        by_age = labels(inputs[role], "year")[-1] if role in inputs else 0
        last = max(counted, by_age)
        if not settings.observed.rates and 0 < by_age < counted <= census.year:
            warn(
                "later_data_unused",
                "observed.rates: false passes over the {measure} counted up to {year}. Drop "
                "it, unless this is meant as a replay.",
                measure=term(column),
                year=counted,
            )
        elif settings.observed.rates and 0 < last < census.year - _MOST_YEARS_BEHIND:
            warn(
                "old_series",
                "The nation's {measure} are known only up to {last}, but the base is of "
                "{year}. Give the later years in inputs.vital_statistics.",
                measure=term(column),
                last=last,
                year=census.year,
            )


def check_official_edition(table: pd.DataFrame, base_year: int) -> None:
    for first, last in spans(table):
        if first < IPSS_BASE <= base_year and last < IPSS_BASE + REGIONAL_YEARS:
            warn(
                "wrong_edition",
                "{source}: runs from {first} to {last}, so it is not the latest official "
                "projection, which starts from {base}. Name it as inputs.official_regional, and "
                "give inputs.official_latest this: {where}.",
                source=source_of(table),
                first=first,
                last=last,
                base=IPSS_BASE,
                where=ROLES["official_latest"].where,
            )
            return
        if first > IPSS_BASE and last < IPSS_BASE + REGIONAL_YEARS:
            warn(
                "wrong_edition",
                "{source}: ends in {last}, as an older edition may, and lacks the figures of "
                "{base} that would tell. Give all the years of the latest, {base} to {end}.",
                source=source_of(table),
                last=last,
                base=IPSS_BASE,
                end=IPSS_BASE + REGIONAL_YEARS,
            )
            return


def check_cover(publish: Publish, base_year: int) -> None:
    """A title or a date that names only years before the base is left from an earlier edition."""
    for name, text in (("title", publish.title), ("date", publish.date)):
        plain = words.plain(text or "")
        if max(words.years_in(plain), default=base_year) + ("年度" in plain) < base_year:
            warn(
                "old_cover",
                "publish.{name} is `{text}`, but the projection starts from {year}. Check that it "
                "is not left from an earlier edition.",
                name=name,
                text=text,
                year=base_year,
            )
