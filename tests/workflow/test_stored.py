"""Reading a scenario's stored assumptions."""

from argparse import Namespace
from pathlib import Path

import pytest

from suikei.errors import InputError
from suikei.settings.parse import validate
from suikei.workflow import stored

BUILDS = Path(__file__).parents[1] / "promises/d0c1c27/stored/assumptions"


def test_flows_by_origin_are_opened_only_for_a_model_that_needs_them(tmp_path):
    paths = {step.name: min(step.glob("*[0-9a-f].parquet")) for step in BUILDS.iterdir()}
    args = Namespace(**paths, update=None, between=tmp_path / "between.parquet")
    args.between.write_text("not a table")
    assert stored.read(args, validate({"migration": {"model": "pool"}})).between is None
    with pytest.raises(InputError, match=r"between\.parquet"):
        stored.read(args, validate({"migration": {"model": "rogers"}}))
