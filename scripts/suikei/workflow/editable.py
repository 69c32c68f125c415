"""The inputs that can be exported for editing."""

from typing import NamedTuple

from suikei.language import _


class Editable(NamedTuple):
    step: str  # the rule that builds it
    measure: str
    title: str


EDITABLE = {
    "fertility": Editable("fertility", "fertility_rate", _("Fertility")),
    "mortality": Editable("mortality", "qx", _("Mortality")),
    "foreign_inflow": Editable("international", "net_migrants", _("Foreigners' net inflow")),
    "japanese_migration": Editable(
        "international", "net_migration_rate", _("International migration of the Japanese")
    ),
    "naturalisation": Editable("international", "naturalisation_rate", _("Naturalisation")),
}
