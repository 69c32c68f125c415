"""Our own outputs are no downloads, and the sample stays marked wherever it is copied."""

import csv
import shutil

import pandas as pd
import pytest

from planned import call_script
from suikei.publish.parts import write_csv
from suikei.sources.folder.recognition import OURS, files_in, recognise
from suikei.sources.own_files import is_sample
from suikei.sources.requirements import read_as
from suikei.tables.files import read_metadata
from suikei.tables.metadata import Provenance
from suikei.tables.tidy import write_table
from table_files import save

pytestmark = pytest.mark.slow


def test_nothing_of_a_results_folder_is_taken_for_a_download(sample, tmp_path):
    tables, reasons = recognise(files_in(sample, without=tmp_path))
    assert (tables, set(reasons.values())) == ([], {OURS})


@pytest.mark.parametrize(
    "name", ["sample/census.csv", "medium/tables.csv", "medium/tables.xlsx", "*/population.parquet"]
)
def test_a_file_that_is_copied_out_is_still_known(sample, tmp_path, name):
    copy = shutil.copy(next(sample.glob(name)), tmp_path / "download")
    assert recognise([copy]) == ([], {copy: OURS})
    assert is_sample(copy)


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_the_sample_fed_back_marks_the_base(sample, tmp_path, ending):
    with (sample / "sample/census.csv").open(encoding="utf-8", newline="") as file:
        save(list(csv.reader(file)), path := tmp_path / f"mine.{ending}")
    call_script("base", "--input-census", path, "--output", tmp_path / "base.parquet")
    assert Provenance.of(read_metadata(tmp_path / "base.parquet")).sample


def test_the_sample_stays_marked_through_a_tidy_csv(sample, tmp_path):
    write_table(read_as("mortality", [sample / "sample/mortality.csv"]), tmp_path / "tidy.csv")
    assert Provenance.of(read_as("mortality", [tmp_path / "tidy.csv"])).sample


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", "＝1", "\t=1"])
def test_text_in_a_csv_is_no_formula(tmp_path, text):
    table = pd.DataFrame({"name": [text], "kind": pd.Categorical([text]), text: [-1.5]})
    write_table(table, tmp_path / "a.csv")
    write_csv(tmp_path / "b.csv", list(table), [(text, text, -1.5)], "")
    for path in tmp_path.iterdir():
        with path.open(encoding="utf-8-sig", newline="") as file:
            safe = f"'{text}"
            assert list(csv.reader(file)) == [["name", "kind", safe], [safe, safe, "-1.5"]]


@pytest.mark.parametrize("encoding", ["cp932", "utf-8", "utf-8-sig"])
def test_our_table_that_excel_saved_anew_is_still_ours(tmp_path, encoding):
    text = "year,region,name,nationality,sex,age,population\n2025,05,秋田県,total,male,0,9\n"
    (path := tmp_path / "download.csv").write_text(text, encoding)
    assert OURS not in recognise([path])[1].values()  # a census, as a tidy table
    path.write_text(text + "2070,05,秋田県,total,male,0,4\n", encoding)
    assert recognise([path]) == ([], {path: OURS})
