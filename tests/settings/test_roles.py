"""The records of the inputs."""

import subprocess
import sys

from suikei.settings.roles import ROLES
from suikei.settings.schema import Settings
from suikei.sources.heads import COUNTS, RATES
from suikei.tables.tidy import KEYS
from support import ROOT


def test_records_name_only_what_the_readers_know():
    for name, role in ROLES.items():
        if role.is_of_districts:  # their own readers' tests hold them to their records
            continue
        assert {*role.keys.split()} <= {*KEYS, "old_region", "new_region"}, name
        assert {*role.measures.split(), *role.pair.split()} <= {*COUNTS, *RATES}, name
        assert role.needed_without in ("", *ROLES), name


def test_a_table_replaces_only_settings_that_exist():
    defaults = Settings().model_dump()
    for section, keys in filter(None, (role.replaces for role in ROLES.values())):
        assert set(keys.split()) <= set(defaults[section])


def test_no_two_inputs_share_a_rank():
    tidy = [role.tidy_rank for role in ROLES.values() if role.tidy_rank]
    gains = [role.gain.rank for role in ROLES.values() if role.gain]
    assert (len(set(tidy)), len(set(gains))) == (len(tidy), len(gains))


def test_an_input_needs_all_its_keys_and_one_of_its_measures():
    history = ROLES["history"]
    assert history.missing_from(["year", "region", "tfr"]) == []
    assert history.missing_from(["year", "births"]) == ["region", "population / tfr"]


def test_the_records_load_without_pandas():
    code = "import sys, suikei.settings.roles; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT / "scripts").returncode == 0
