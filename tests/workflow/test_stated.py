"""What the settings say of a file reaches its reader."""

import register_files as made
import small_country as country
from planned import call_script, planned_jobs
from suikei.sources.metadata import IngestMetadata
from suikei.tables.metadata import RegisterMetadata
from suikei.tables.tidy import read_table
from table_files import save


def test_a_statement_holds_for_its_own_file_alone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save([["year", "inflow"], [2021, 16.5]], tmp_path / "bare.csv")
    save([["year", "net_migrants"], [2022, 200]], tmp_path / "tidy.csv")
    inputs = country.write_inputs(tmp_path / "data", country.inputs())
    inputs["foreign_inflow"] = [
        {"path": str(tmp_path / "bare.csv"), "measure": "net_migrants", "unit": "千人"},
        str(tmp_path / "tidy.csv"),
    ]
    jobs = planned_jobs({"inputs": inputs, "end_year": 2022, "outputs": ["tables"]})
    words = next(words for rule, _, words in jobs if rule == "ingest" and "foreign_inflow" in words)
    call_script("ingest", *words)
    table = read_table(tmp_path / words[words.index("--output") + 1])
    assert table["net_migrants"].tolist() == [16500, 200]


def test_a_credit_leaves_a_register_what_its_files_say(tmp_path):
    path = save(made.under_two_heads(made.people()), tmp_path / "town.csv")
    stored = tmp_path / "town.parquet"
    call_script("ingest", path, "--as", "town_register", "--credit", "市民課", "--output", stored)
    table = read_table(stored)
    assert IngestMetadata.of(table).credits == ["市民課"]
    areas = {name: area for area, names in made.AREAS.items() for name in names}
    assert RegisterMetadata.of(table).areas == areas
