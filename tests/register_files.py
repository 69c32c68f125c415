"""A made-up town's register, in each kind of layout."""

import random

from openpyxl import Workbook

SEXES = {"male": "男", "female": "女"}
AREAS = {"北地区": ["旭ヶ丘一丁目", "旭ヶ丘二丁目", "川端"], "南地区": ["港町", "浜田"]}
NAMES = [name for names in AREAS.values() for name in names]
TITLE = "令和3年4月1日現在"
AGES = [*(f"{age}歳" for age in range(100)), "100歳以上"]


def people(seed=0, names=NAMES):
    """By district and sex, a count for each age up to 100."""
    draw = random.Random(seed)
    return {(name, sex): [draw.randint(10, 40) for _ in AGES] for name in names for sex in SEXES}


def added(town, names=NAMES, sexes=SEXES):
    return list(map(sum, zip(*(town[name, sex] for name in names for sex in sexes), strict=True)))


def in_fives(counts):
    return [*(sum(counts[age : age + 5]) for age in range(0, 85, 5)), sum(counts[85:])]


def across(town, title=TITLE):
    """Sexes in alternate rows, after the total."""
    names = list(dict.fromkeys(name for name, _ in town))
    rows = [[title]] * bool(title) + [["町名", "フリガナ", "性別", "総数", *AGES]]
    for name, parts in [("見本区合計", names), *((name, [name]) for name in names)]:
        for sex, word in SEXES.items():
            counts = added(town, parts, [sex])
            rows.append([name, "カナ", word, sum(counts), *counts])
    return rows


def under_two_heads(town):
    """Ages over sexes, and each area's subtotal after its districts."""
    rows = [
        [TITLE],
        ["地区", "町丁名", *(cell for age in AGES for cell in (age, ""))],
        ["", "", *["男", "女"] * len(AGES)],
    ]
    for area, names in AREAS.items():
        for name, parts in [*((name, [name]) for name in names), ("小計", names)]:
            pairs = zip(*(added(town, parts, [sex]) for sex in SEXES), strict=True)
            rows.append([area * (name == names[0]), name, *(n for pair in pairs for n in pair)])
    return rows


def down(town):
    """Sexes in columns, and a name on its first row alone."""
    rows = [[TITLE], ["町丁名", "年齢", "男", "女", "計"]]
    for name in NAMES:
        for age, men, women in zip(AGES, town[name, "male"], town[name, "female"], strict=True):
            rows.append([name * (age == AGES[0]), age, men, women, men + women])
    return rows


def districts_across(town):
    rows = [
        [TITLE],
        ["年齢", *(cell for name in NAMES for cell in (name, ""))],
        ["", *["男", "女"] * len(NAMES)],
    ]
    return rows + [[age, *(counts[i] for counts in town.values())] for i, age in enumerate(AGES)]


def tidy(town, heads="date district sex age population", date="2021-04-01"):
    return [heads.split()] + [
        [date, name, sex, age, count]
        for (name, sex), counts in town.items()
        for age, count in enumerate(counts)
    ]


def open_data(town, date="2021-04-01", is_english=False):
    groups = [*(f"{age}-{age + 4}歳" for age in range(0, 85, 5)), "85歳以上"]
    heads = ["全国地方公共団体コード", "地域コード", "地方公共団体名", "調査年月日", "地域名"]
    heads += ["総人口", "男性", "女性", *(f"{age}の{sex}性" for age in groups for sex in "男女")]
    if is_english:
        heads = ["prefCode", "regionCode", "cityName", "surveyDate", "regionName"]
        heads += ["totalPopulation", "male", "woman"]
        heads += [f"{sex}{i}" for i in range(1, 19) for sex in ("man", "woman")]
    rows = [[*heads, "世帯数", "備考"]]
    for name in dict.fromkeys(name for name, _ in town):
        men, women = (in_fives(town[name, sex]) for sex in SEXES)
        cells = [count for pair in zip(men, women, strict=True) for count in pair]
        totals = [sum(cells), sum(men), sum(women)]
        rows.append(["372013", "", "見本市", date, name, *totals, *cells, 100, ""])
    return rows


def block(town, title, names):
    """Three panels of ages, with subtotals among them."""
    men, women = (added(town, names, [sex]) for sex in SEXES)
    spans = [(age, slice(age, age + 1)) for age in range(100)] + [("100以上", slice(100, None))]
    spans += [("0-14", slice(15)), ("65以上", slice(65, None)), ("計", slice(None))]
    lines = [[age, sum(men[s] + women[s]), sum(men[s]), sum(women[s])] for age, s in spans]
    rows = [["", "町丁別・年齢別人口表", "", TITLE, "", title], [" 年齢", "総　数", "男", "女"] * 3]
    return rows + [[cell for line in lines[i::35] for cell in line] for i in range(35)]


def panels(town):
    """A sheet for the whole, and one for each area, whose first block is its subtotal."""
    sheets = {"見本区": block(town, "(見 本 区）", NAMES)}
    for area, names in AREAS.items():
        sheets[area] = block(town, f"({area}）", names)
        sheets[area] += [row for name in names for row in block(town, f"({name}）", [name])]
    return sheets


def wards(town):
    """A sheet for each ward, with ages that are not by sex."""
    sheets = {}
    for area, names in AREAS.items():
        sheets[area] = [[TITLE], ["区・支所", "町コード", "町名", "男", "女", "合計", *AGES]]
        for i, (name, parts) in enumerate([("見本市", names), *((n, [n]) for n in names)]):
            totals = [sum(added(town, parts, sexes)) for sexes in (["male"], ["female"], SEXES)]
            sheets[area].append([area if i else f"＊{area}計＊", i, name, *totals])
            sheets[area][-1] += added(town, parts)
    return sheets


def save_sheets(sheets, path):
    book = Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    book.save(path)
    return path
