"""How an ingested table was read. It is stored with the table, as `tables/metadata.py` tells."""

from dataclasses import dataclass, field
from typing import TypedDict

from suikei.tables.metadata import Metadata, NamedWarning


class PublishedTable(TypedDict):
    publisher: str
    name: str
    number: str
    editions: list[int]


@dataclass(frozen=True)
class IngestMetadata(Metadata):
    _ONLY_IF_SET = "imputed last_age wide_from set_aside"

    source: str = ""  # its files, for messages
    layouts: dict[str, str] = field(default_factory=dict)  # by file: what it was read as
    credits: list[str] = field(default_factory=list)  # its publishers
    publications: list[PublishedTable] = field(default_factory=list)
    serves: list[str] = field(default_factory=list)  # inputs that it is published as, and fits
    left_out: list[str] = field(default_factory=list)  # a sentence for each thing not read
    warnings: list[NamedWarning] = field(default_factory=list)
    set_aside: dict[str, str] = field(default_factory=dict)  # by year left out: its fault
    imputed: bool | None = None  # whether a census's unknowns were allotted, if its title says
    last_age: int | None = None  # where a population's ages stop, if its highest group is closed
    wide_from: int | None = None  # the highest group's first age, if it is open or over five years
