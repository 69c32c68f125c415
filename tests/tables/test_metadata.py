import numpy as np

from suikei.tables.cube import Cube
from suikei.tables.metadata import FlowsMetadata, Methods, Provenance


def test_several_records_come_back_from_one_file(tmp_path):
    provenance = Provenance(credits=["census"], caveats={"05201": ["shock"]})
    methods = Methods(migration_model="pool", inflow_years=[2030])
    cube = Cube({"year": [2020]}, {"x": np.ones(1)}, provenance.stored() | methods.stored())
    cube.write(tmp_path / "a.parquet")
    back = Cube.read(tmp_path / "a.parquet")
    assert (Provenance.of(back), Methods.of(back)) == (provenance, methods)


def test_records_are_stored_under_the_released_keys():
    stored = Provenance(caveats={"05201": ["shock"]}).stored()
    assert stored == {"sample": False, "doubts": {"05201": ["shock"]}}
    assert Methods(control="own").stored()["method"]["control"] == "own"


def test_an_older_file_gets_the_defaults():
    flows = FlowsMetadata.of({"is_gross": True, "has_origins": False, "notes": []})
    assert (flows.is_gross, flows.has_ages, flows.stated_years) == (True, None, [])
