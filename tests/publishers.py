"""Small made-up files in each publisher's layout. Every count comes from `count`."""

from itertools import product

PLACES = {"01": "北海道", "13": "東京都", "47": "沖縄県"}
CHECKED_CODES = {"01": "010006", "13": "130001", "47": "470007"}
SEXES = {"総数": ("male", "female"), "男": ("male",), "女": ("female",)}
GROUPS = {"0～4歳": 0, "5～9歳": 5, "10歳以上": 10}


def count(region, sex, age):
    """Age -1 is unknown."""
    return 1000 * int(region) + (400 if sex == "male" else 700) + 7 * age


def total(regions, sexes, ages):
    return sum(count(*cell) for cell in product(regions, sexes, ages))


def _areas():
    return [("00", "全国", list(PLACES)), *((code, name, [code]) for code, name in PLACES.items())]


def tidy():
    cells = product(PLACES, ("male", "female"), GROUPS.values())
    return [
        ["year", "region", "sex", "age", "population"],
        *([2020, *cell, count(*cell)] for cell in cells),
    ]


def census():
    heads = [
        "000_総数",
        "001_0歳",
        "002_1歳",
        "003_2歳以上",
        "004_年齢「不詳」",
        "R1_（再掲）2歳未満",
        "",
    ]
    rows = [
        ["令和２年国勢調査　人口等基本集計"],
        ["1) 注記"],
        ["", "", "", "", *["人口"] * 6, "平均年齢"],
        ["", "", "", "", *[1] * 6, ""],
        ["", "", "", "", *heads],
        ["", "", "", "", *["人"] * 6, "歳"],
        ["国籍総数か日本人", "男女", "地域識別コード", "地域名", " "],
    ]
    for nationality, (sex, sexes) in product(("0_国籍総数", "1_うち日本人"), SEXES.items()):
        for code, name, regions in [*_areas(), ("01100", "札幌市", ["01"])]:
            ages = [(0, 1, 2, -1), (0,), (1,), (2,), (-1,), (0, 1)]
            rows.append(
                [
                    nationality,
                    f"0_{sex}",
                    "a",
                    f"{code:0<5}_{name}",
                    *(total(regions, sexes, each) for each in ages),
                    47.5,
                ]
            )
    return rows


def census2025(kind="原数値"):
    """As `census`, but the cells to the left of the heads name their rows."""
    rows = census()
    rows[0] = [f"【{kind}】令和７年国勢調査　人口等基本集計"]
    for row, stub in zip(rows[2:6], ["表章項目", "階層レベル", "項目名", "表章単位"], strict=True):
        row[3] = stub
    return rows


def estat(legend="当該数値がないもの"):
    rows = [
        ["統計名：", "人口推計 各年10月1日現在人口"],
        ["-", legend],
        ["X", "数値が秘匿されているもの"],
        [],
        [*[""] * 8, "/年齢 コード", "00", "01", "02", "03"],
        [
            "表章項目 コード",
            "表章項目",
            "時間軸（年次） コード",
            "時間軸（年次）",
            "男女 コード",
            "男女",
            "地域 コード",
            "地域",
            "/年齢",
            "総数",
            *GROUPS,
        ],
    ]
    for (sex, sexes), (code, name, regions) in product(SEXES.items(), _areas()):
        ages = [list(GROUPS.values()), *([age] for age in GROUPS.values())]
        figures = (f"{total(regions, sexes, each):,}" for each in ages)
        rows.append(
            [
                "001",
                "人口【人】",
                "2020000000",
                "2020年",
                "0",
                sex,
                f"{code}000",
                name,
                "",
                *figures,
            ]
        )
    return rows


def estat_api():
    rows = [
        [
            "表章項目_code",
            "表章項目",
            "出生児数・死亡者数",
            "男女別",
            "日本人・外国人",
            "全国・都道府県_code",
            "全国・都道府県",
            "時間軸（年間）",
            "unit",
            "value",
        ]
    ]
    for (measure, age), (sex, sexes), (code, name, regions) in product(
        (("出生児数", 0), ("死亡者数", 5)), SEXES.items(), _areas()
    ):
        rows.append(
            [
                "012",
                "出生児数・死亡者数",
                measure,
                sex,
                "外国人",
                f"{code}000",
                name,
                "2023年10月～2024年9月",
                "人",
                total(regions, sexes, [age]),
            ]
        )
    return rows


def register_ages():
    """Three people of each sex in each prefecture are in no age group."""
    rows = [
        ["平成27年1月1日住民基本台帳年齢階級別人口（都道府県別）（外国人住民）"],
        ["団体コード", "都道府県名", "性別", "総数", "0～4歳", "5～9", "10歳以上"],
    ]
    for (code, name, regions), (sex, sexes) in product(_areas(), SEXES.items()):
        figures = [total(regions, sexes, [age]) for age in GROUPS.values()]
        everyone = sum(figures) + 3 * len(regions) * len(sexes)
        rows.append(
            [
                CHECKED_CODES.get(code, ""),
                "合計" if code == "00" else f"{name}*",
                sex.replace("総数", "計"),
                everyone,
                *figures,
            ]
        )
    return rows


def register_flows():
    entries = [
        "転入者数（国内）",
        "転入者数（国外）",
        "出生者数",
        "その他（国籍喪失）",
        "その他（その他）",
        "計（Ａ）",
    ]
    exits = [
        "転出者数（国内）",
        "転出者数（国外）",
        "死亡者数",
        "その他（帰化等）",
        "その他（その他）",
        "計（Ｂ）",
    ]
    rows = [
        ["令和2年1月1日住民基本台帳人口・世帯数、令和元年人口動態（都道府県別）（外国人住民）"],
        ["団体コード", "都道府県名", "令和2年", "令和元年"],
        ["", "", "人口", "住民票記載数", *[""] * 5, "住民票消除数"],
        ["", "", "計", *entries, *exits],
    ]
    for code, name, regions in _areas():
        sides = [[total(regions, [sex], [age]) for age in range(5)] for sex in ("male", "female")]
        rows.append(
            [
                CHECKED_CODES.get(code, ""),
                "合計" if code == "00" else name,
                99,
                *sides[0],
                sum(sides[0]),
                *sides[1],
                sum(sides[1]),
            ]
        )
    return rows


def between():
    """The count from a region to another has the destination's code as its age."""
    rows = [["統計名：", "住民基本台帳人口移動報告 年報"], ["-", "定義上該当数値がないもの"]]
    columns = list(product([*_areas(), ("", "東京圏", ["13"])], SEXES))
    rows += [
        [*[""] * 5, *(area[1] for area, _ in columns)],
        [*[""] * 5, *(sex for _, sex in columns)],
    ]
    rows.append(
        [
            "表章項目",
            "国籍",
            "時間軸（年次）",
            "移動前の住所地コード",
            "移動前の住所地",
            *["人"] * len(columns),
        ]
    )
    for code, name, origins in [
        *_areas(),
        ("48", "東京圏", ["13"]),
        ("80", "移動前の住所地不詳", ["01"]),
    ]:
        sums = [
            sum(total([o], SEXES[sex], [int(d)]) for o in origins for d in area[2] if o != d)
            for area, sex in columns
        ]
        rows.append(
            [
                "都道府県間移動者数",
                "移動者",
                "2025年",
                f"{code}000",
                name.replace("全国", "総数"),
                *(each or "-" for each in sums),
            ]
        )
    return rows


def ssds():
    items = {"A1101": (0, 5, -1), "A1201": (0,), "A1202": (5,)}
    heads = [f"{item}{code}_人口【人】" for item in items for code in ("", "01", "02")]
    rows = [["統計名：", "都道府県データ 基礎データ"], ["***", "調査又は集計していないもの"]]
    rows.append(
        [
            "調査年 コード",
            "調査年",
            "地域 コード",
            "地域",
            "/Ａ　人口・世帯",
            *heads,
            "A4103_合計特殊出生率【‐】",
            "A424001_年齢調整死亡率【‐】",
        ]
    )
    for code, name in PLACES.items():
        figures = [
            total([code], sexes, ages) for ages in items.values() for sexes in SEXES.values()
        ]
        rows.append(["2015100000", "2015年度", f"{code}000", name, "", *figures, 1.5, 400.2])
        rows.append(["2016100000", "2016年度", f"{code}000", name, "", *["***"] * 9, 1.4, "***"])
    return rows


def municipalities():
    """Only 01100, 01303, 13101 and 13421 do not overlap."""
    rows = [
        ["令和2年1月1日住民基本台帳年齢階級別人口（市区町村別）（日本人住民）"],
        ["団体コード", "都道府県名", "市区町村名", "性別", "総数", "0～4歳", "5歳以上"],
    ]
    places = [
        ("010006", "北海道", "", 30),
        ("011002", "北海道", "札幌市", 20),
        ("011011", "北海道", "札幌市中央区", 20),
        ("013005", "北海道", "石狩郡", 10),
        ("013030", "北海道", "石狩郡当別町", 10),
        ("130001", "東京都", "", 45),
        ("131016", "東京都", "千代田区", 40),
        ("133604", "東京都", "島しょ", 5),
        ("134210", "東京都", "小笠原村", 5),
    ]
    for (*place, size), (sex, times) in product(places, (("計", 2), ("男", 1), ("女", 1))):
        rows.append([*place, sex, 3 * size * times, size * times, 2 * size * times])
    return rows


def ipss_by_age():
    def figures(*ages):
        return [total(["13"], sexes, ages) / 1000 for sexes in SEXES.values()]

    heads = ["年　齢", "総　数", "男", "女"]
    return [
        ["表1-9(1) 男女年齢各歳別人口:出生中位(死亡中位)推計"],
        ["(1) 平成22(2010)年", "", "(1,000人)"],
        [*heads, "", *heads],
        ["総数", *figures(0, 1, 2, 3)],
        [0, *figures(0), "", 2, *figures(2)],
        [1, *figures(1), "", "3+", *figures(3)],
        ["10月1日現在人口."],
    ]


def ipss_variants():
    return [
        ["表10-1　総人口：出生中位・高位・低位(死亡中位・高位・低位)各推計値"],
        ["年　次", "", "死亡中位仮定", "", "死亡高位仮定"],
        ["", "", "出生中位", "出生高位", "出生中位", "出生高位"],
        ["平成 27", 2015, 100.5, 100.5, 100.5, 100.5],
        [28, 2016, 99.1, 99.2, 99.3, 99.4],
    ]


def ipss_regional():
    rows = [
        [
            "コード",
            "市などの別",
            "都道府県",
            "市区町村",
            "年",
            "総数",
            *[""] * 3,
            "男",
            *[""] * 3,
            "女",
        ],
        [*[""] * 5, *["総数", *GROUPS] * 3],
    ]
    for code, name in PLACES.items():
        ages = [list(GROUPS.values()), *([age] for age in GROUPS.values())]
        rows.append(
            [
                int(code) * 1000,
                "a",
                name,
                "",
                "2020年",
                *(total([code], sexes, each) for sexes in SEXES.values() for each in ages),
            ]
        )
    return rows


LAYOUTS = [
    "tidy",
    "census",
    "estat",
    "estat_api",
    "register_ages",
    "register_flows",
    "between",
    "ssds",
    "ipss_by_age",
    "ipss_regional",
]
JMD = """Tokyo, Deaths (1x1) Last modified:2026-02-20, ver.005 JMD(IPSS)

Year  Age  Female  Male  Total
2019  0    10.50   12.25 22.75
2019  1+    3.00     .     .
"""
HFD = """Japan, Period fertility rates by calendar year, age and birth order (Lexis squares)
Last modified: 19/01/2026
Year  Age  ASFR   ASFR1  ASFR2p
2019  12-  0.003  0.002  0.001
2019  13   0.030  0.020  0.010
2019  14+  0.300  0.200  0.100
"""
