"""An older edition gives way to a later one."""

import pytest

from suikei.errors import InputError
from suikei.sources.file_options import FileOptions
from suikei.sources.read import read_files


def written(path, *rows):
    path.write_text("\n".join(["year,region,sex,age,population", *rows]), encoding="utf-8")
    return path


def test_a_superseded_file_gives_only_what_no_later_one_has(tmp_path):
    oldest = written(tmp_path / "a.csv", "2005,01,male,0,1", "2010,01,male,0,2")
    older = written(tmp_path / "b.csv", "2010,01,male,0,3", "2015,01,male,0,4", "2015,01,male,5,5")
    latest = written(tmp_path / "c.csv", "2015,01,male,0,10")
    paths = [older, latest, oldest]
    with pytest.raises(InputError, match="Keep one of them"):
        read_files(paths)
    table = read_files(paths, stated=dict.fromkeys([older, oldest], FileOptions(superseded=True)))
    assert table[["year", "population"]].to_numpy().tolist() == [[2005, 1], [2010, 3], [2015, 10]]
