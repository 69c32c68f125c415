"""Japan's prefectures by JIS code, and the usual regional blocks."""

from collections.abc import Iterable

NATION = "00"

_JAPANESE = """北海道 青森県 岩手県 宮城県 秋田県 山形県 福島県 茨城県 栃木県 群馬県 埼玉県 千葉県
東京都 神奈川県 新潟県 富山県 石川県 福井県 山梨県 長野県 岐阜県 静岡県 愛知県 三重県 滋賀県 京都府
大阪府 兵庫県 奈良県 和歌山県 鳥取県 島根県 岡山県 広島県 山口県 徳島県 香川県 愛媛県 高知県 福岡県
佐賀県 長崎県 熊本県 大分県 宮崎県 鹿児島県 沖縄県"""
_ENGLISH = """Hokkaido Aomori Iwate Miyagi Akita Yamagata Fukushima Ibaraki Tochigi Gunma Saitama
Chiba Tokyo Kanagawa Niigata Toyama Ishikawa Fukui Yamanashi Nagano Gifu Shizuoka Aichi Mie Shiga
Kyoto Osaka Hyogo Nara Wakayama Tottori Shimane Okayama Hiroshima Yamaguchi Tokushima Kagawa Ehime
Kochi Fukuoka Saga Nagasaki Kumamoto Oita Miyazaki Kagoshima Okinawa"""

PREFECTURES = [f"{number:02}" for number in range(1, 48)]
NAMES = {
    "ja": {NATION: "全国"} | dict(zip(PREFECTURES, _JAPANESE.split(), strict=True)),
    "en": {NATION: "Japan"} | dict(zip(PREFECTURES, _ENGLISH.split(), strict=True)),
}

# Each block is a run of codes.
BLOCKS = {
    block: PREFECTURES[first - 1 : last]
    for block, first, last in [
        ("hokkaido", 1, 1),
        ("tohoku", 2, 7),
        ("north_kanto", 8, 10),
        ("south_kanto", 11, 14),
        ("chubu", 15, 23),
        ("kinki", 24, 30),
        ("chugoku", 31, 35),
        ("shikoku", 36, 39),
        ("kyushu_okinawa", 40, 47),
    ]
}


def is_japan(regions: Iterable[str]) -> bool:
    """Only then are Japan's own counts those of the regions' sum."""
    return set(PREFECTURES) <= set(regions)
