"""Workbooks for the user to fill in. The settings name them, and an empty one has no effect."""

from pathlib import Path
from typing import NamedTuple

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from suikei import language
from suikei.language import _, localised
from suikei.tables.files import written_whole


class Template(NamedTuple):
    """Its file's name and its heads, in Japanese and English."""

    ja: tuple[str, str]
    en: tuple[str, str]
    how: str


TEMPLATES = {
    "district_groups": Template(
        ("区域", "町丁名 小学校区 中学校区 日常生活圏域 割合 備考"),
        ("groups", "district elementary_school junior_high_school care_area share note"),
        _(
            "Beside each district, write its groups. Leave a column empty if you do not need it, "
            "and add one for any other grouping. For a district that is divided, copy its row, "
            "and give each row its share, as 0.6 and 0.4."
        ),
    ),
    "district_changes": Template(
        ("町丁の変更", "変更日 旧町丁名 新町丁名 割合 備考"),
        ("changes", "date old_district new_district share note"),
        _(
            "Write a row for each district that was renamed, split or merged, with the date as "
            "2025-04-01. A split has a row for each new district, with its share of the old "
            "one's people if you know it."
        ),
    ),
    "estates": Template(
        ("住宅開発", "町丁名 入居年 戸数 備考"),
        ("estates", "district year dwellings note"),
        _(
            "Write a row for each new estate: its district, the year by whose count its people "
            "have moved in, and its dwellings."
        ),
    ),
    "need_rates": Template(
        ("需要の率", "項目 性別 年齢 率 備考"),
        ("needs", "need sex age rate note"),
        _(
            "Write a row for each sex and age group of a need, as: long-term care, female, 75-79, "
            "0.12 (or 12%). With no sex, a rate is for both. Ages with no row have no need."
        ),
    ),
}


def write(role: str, folder: Path, districts: list[str]) -> Path:
    """One that is there may have been filled in, and is left as it is."""
    template = TEMPLATES[role]
    paths = [folder / f"{name}.xlsx" for name, __ in (template.ja, template.en)]
    name, heads = template.ja if language.current() == "ja" else template.en
    if there := [path for path in paths if path.exists()]:
        return there[0]
    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = name, "A3"
    sheet.append([localised(template.how)])
    sheet.merge_cells("A1:F1")
    sheet["A1"].alignment = Alignment(wrap_text=True, vertical="top")
    sheet.row_dimensions[1].height = 48
    sheet.append(heads.split())
    for column, head in enumerate(heads.split(), 1):
        sheet.cell(2, column).font = Font(bold=True)
        sheet.cell(2, column).fill = PatternFill("solid", fgColor="DDEBF7")
        sheet.column_dimensions[get_column_letter(column)].width = 22
        if head in ("年齢", "age"):  # Excel would take 6-11 for a date
            sheet.column_dimensions[get_column_letter(column)].number_format = "@"
    for row, district in enumerate(districts if role == "district_groups" else [], 3):
        sheet.cell(row, 1, district).data_type = "s"  # never a formula
    with written_whole(folder / f"{name}.xlsx") as scratch:
        book.save(scratch)
    return folder / f"{name}.xlsx"
