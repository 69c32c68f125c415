"""The inputs that can be exported for editing."""

from typing import NamedTuple


class Editable(NamedTuple):
    step: str  # the rule that builds it
    measure: str


EDITABLE = {
    "fertility": Editable("fertility", "fertility_rate"),
    "mortality": Editable("mortality", "qx"),
    "foreign_inflow": Editable("international", "net_migrants"),
    "japanese_migration": Editable("international", "net_migration_rate"),
    "naturalisation": Editable("international", "naturalisation_rate"),
}
