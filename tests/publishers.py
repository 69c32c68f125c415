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


def register_flows_of_towns(whom="総計"):
    """The municipal edition of 2025. All residents' other entries are given only as a sum."""
    other = ["その他（計）"] if whom == "総計" else ["その他（その他）"]
    entries = [
        "転入者数（国内）",
        "転入者数（国外）",
        "転入者数（計）",
        "出生者数",
        *other,
        "計（Ａ）",
    ]
    exits = [
        "転出者数（国内）",
        "転出者数（国外）",
        "転出者数（計）",
        "死亡者数",
        *other,
        "計（Ｂ）",
    ]
    rows = [
        [f"令和7年1月1日住民基本台帳人口・世帯数、令和6年人口動態（市区町村別）（{whom}）"],
        ["", "", "", "令和7年", *["令和6年"] * 12],
        ["", "", "", "人口", *["住民票記載数"] * 6, *["住民票消除数"] * 6],
        ["", "", "", "計", *entries, *exits],
        ["団体コード", "都道府県名", "市区町村名", *["人"] * 13],
    ]
    towns = {"01": ("012025", "函館市"), "13": ("133035", "瑞穂町"), "47": ("472018", "那覇市")}
    for code, name, regions in _areas():
        figures = [99]
        for sex in ("male", "female"):
            home, abroad, vital, rest = (total(regions, [sex], [age]) for age in range(4))
            figures += [home, abroad, home + abroad, vital, rest, home + abroad + vital + rest]
        if code == "00":
            rows.append(["-", "合計", "-", *figures])
        else:
            town, town_name = towns[code]
            rows += [[CHECKED_CODES[code], name, "-", *figures], [town, name, town_name, *figures]]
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


def census_by_municipality():
    """Table 2-7 of 2025. A serial stands before each name, and a former town is mixed in."""
    keys = ["国籍総数か日本人", "男女", "地域識別コード", "2000年_都道府県", "2000年_地域コード"]
    keys += ["2000年地域", "2025年_都道府県", "2025年_地域コード", "地域名"]
    rows = [
        ["【不詳補完値】令和７年国勢調査"],
        ["第２－７表　男女，年齢別人口－市区町村（2000年（平成12年）市区町村含む）"],
        [*[""] * 8, "表章項目", *["人口"] * 5],
        [
            *[""] * 8,
            "項目名",
            "00_総数",
            "01_0～4歳",
            "02_5歳以上",
            "03_年齢「不詳」",
            "R1_（再掲）5歳以上",
        ],
        [*[""] * 8, "表章単位", *["人"] * 5],
        keys,
    ]
    places = [("a", "05000", "秋田県", 30), ("2", "05201", "秋田市", 20)]
    places += [("9", "05381", "（旧：河辺町）", 4), ("3", "05303", "小坂町", 10)]
    for serial, ((sex, times), (kind, code, name, size)) in enumerate(
        product((("0_総数", 2), ("1_男", 1), ("2_女", 1)), places), 1
    ):
        n = size * times
        side = ["0_国籍総数", sex, kind, "05_秋田県", code, "", "05_秋田県", code]
        rows.append([*side, f"{serial:04}_{name}", 3 * n, n, 2 * n, "-", 2 * n])
    return rows


def moves_by_age(title="他都道府県からの転入者数"):
    """Men's groups in 13 miss their total by two."""
    columns = list(product(SEXES, ["総数", *GROUPS]))
    rows = [
        ["統計名：", "住民基本台帳人口移動報告 年報"],
        ["表題：", f"年齢（５歳階級）、男女別{title}－全国、都道府県"],
        [*[""] * 4, *(sex for sex, _ in columns)],
        [*[""] * 4, *(age for _, age in columns)],
        ["国籍", "時間軸（年次）", "地域コード", "地域", *["人"] * len(columns)],
    ]
    for nationality, (code, name, regions) in product(("日本人移動者", "外国人移動者"), _areas()):
        figures = [
            total(regions, SEXES[sex], [GROUPS[age]] if age in GROUPS else GROUPS.values())
            + 2 * (age == "総数" and sex != "女" and "13" in regions)
            for sex, age in columns
        ]
        rows.append([nationality, "2025年", f"{code}000", name, *figures])
    return rows


def estimates_for_print():
    """In thousands. The Japanese are as many as everyone."""
    rows = [
        ["第２表　都道府県，男女別人口及び人口性比－総人口，日本人人口（2019年10月１日現在）"],
        [*[""] * 10, "（単位　千人）"],
        ["", "", "", "総　人　口", "", "", "", "日 本 人 人 口", "", "", ""],
        ["都 道 府 県"],
        ["", "", "", *["男女計", "男", "女", "人口性比"] * 2],
    ]
    for code, name, regions in _areas():
        figures = [*(total(regions, sexes, [0]) for sexes in SEXES.values()), 95.5]
        rows.append([*([name, "", ""] if code == "00" else ["", code, name]), *figures * 2])
    return [*rows, ["", "注) 女性100人に対する男性の数"]]


def life_table():
    return [
        ["令和 2年 都道府県別生命表"],
        ["表13001 東京都 女"],
        ["年齢（x）", "死亡率", "生存数", "死亡数", "定常人口", "", "平均余命"],
        ["", "nqx", "lx", "ndx", "nLx", "Tx", "ex"],
        ["0（週）", "0.1", 1000, 100, 70, 1700, "31.7"],
        ["4", "0.05", 900, 45, 80, 1630, "31.8"],
        ["2（月）", "0.06", 855, 55, 700, 1550, "31.8"],
        ["0（年）", "00.200", 1000, 200, 850, 1700, "31.7"],
        ["1", "00.500", 800, 400, 600, 850, "1.06"],
        ["2-", "1", 400, 400, 250, 250, "0.63"],
    ]


def ipss_life_table(year=2020, sex="男"):
    heads = ["年齢 x", "死亡率 qx", "生存数 lx", "定常人口 Lx", "平均余命 ex", ""]
    return [
        ["参考表7　男女別将来生命表：死亡高位仮定（令和5(2023)年推計）"],
        [f"令和{year - 2018}({year})年", sex],
        heads * 2,
        [0, 0.01, 100, 99, 3.1, "", 2, 0.03, 97, 96, 1.2, ""],
        [1, 0.02, 99, 98, 2.1, "", "3+", 1, 94, 50, 0.5, ""],
    ]


def ipss_tfr():
    return [
        ["参考表1　合計特殊出生率の推移"],
        ["年　次", "", "中位仮定", "高位仮定", "低位仮定"],
        ["令和 2", 2020, 1.3, 1.31, 1.29],
        [3, 2021, 1.2, 1.4, 1.1],
    ]


def vital_births():
    """Three births abroad are in the nation's total, and the crude rate follows."""
    rows = [
        [
            "tab_code",
            "表章項目",
            "area_code",
            "都道府県",
            "time_code",
            "時間軸(年次)",
            "unit",
            "value",
        ]
    ]
    for code, name, regions in [*_areas(), ("51", "外国", [])]:
        births = total(regions, ["male"], [0]) + 3 * (code in ("00", "51"))
        rows.append(["10040", "出生数", f"{code}000", name, "2024000000", "2024年", "人", births])
    return [*rows, ["10050", "出生率", "00000", "全国", "2024000000", "2024年", "人口千対", 5.7]]


def mergers():
    changes = [
        ("2005-03-22", "甲町(05301)、乙村(05302)が合併し、丙市(05230)を新設\n丁郡(05300)の廃止"),
        ("2006-01-01", "丙市(05230)、戊町(05401)が合併し、丙市を新設"),
        ("2008-11-01", "己町(22383)が庚区(22103)に編入"),
        ("2010-04-01", "辛市(14209)の辛市(14150)への政令指定都市移行\n壬区(14151)の新設"),
        ("2011-04-01", "子郡丑町(17421)、寅町(17422)が卯郡丑町(17461)、寅町(17462)に郡の区域変更"),
        ("2012-04-01", "辰村(19341)大字巳が午市(19201)に編入し、大字未が申町(19430)に編入"),
    ]
    heads = ["標準地域コード", "都道府県", "市区町村", "廃置分合等施行年月日", "改正事由"]
    return [heads, *(["05301", "秋田県", "甲町", *change] for change in changes)]


def api_pages(size):
    """`estat_api` as the API's replies, of so many values each."""
    heads, *values = estat_api()
    for first in range(0, len(values), size):
        page = values[first : first + size]
        yield [
            ["RESULT"],
            ["STATUS", 0],
            ["DATE", "2026-01-05T10:00:00.000+09:00"],
            ["RESULT_INF"],
            ["TOTAL_NUMBER", len(values)],
            ["FROM_NUMBER", first + 1],
            ["TO_NUMBER", first + len(page)],
            *[["NEXT_KEY", first + size + 1]] * (first + size < len(values)),
            ["TABLE_INF", "0000000001"],
            ["STATISTICS_NAME", "人口推計 各年10月1日現在人口"],
            ["TITLE", "016", "都道府県，男女別出生児数及び死亡者数"],
            ["VALUE"],
            [*heads, "annotation"],
            *([*row, ""] for row in page),
        ]


def api_reply():
    return next(api_pages(100))


LAYOUTS = [
    "census2025",
    "census_by_municipality",
    "moves_by_age",
    "estimates_for_print",
    "life_table",
    "ipss_life_table",
    "ipss_tfr",
    "vital_births",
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
