"""The bundle under Wine, against this checkout on Linux: `make bundle test-windows`.

Needs Debian's wine, wine64, locales and binutils-mingw-w64-x86-64. Wine gets code page 932, and
folders named with Japanese and a space. The cases share one working folder's builds, in order.
"""

import os
import pty
import re
import select
import shutil
import subprocess
import sys
import termios
import time
import zipfile
from contextlib import contextmanager, suppress
from pathlib import Path

import pandas as pd
import pytest

import register_files
from support import JAPAN, ROOT, needs_data, write_settings
from table_files import save
from workbooks import sheets

ZIP = ROOT / "dist/suikei-windows.zip"
LINKER = "x86_64-w64-mingw32-ld"
NOT_STARTED = "起動できませんでした"  # Wine fails to start about one job in a hundred
CLOSING = "押すと閉じます"
PATIENCE = 1800  # seconds
SHORTEST = (
    "census2020_table2-1.xlsx ssds_prefectures_part*.csv hfd/JPNasfrRR.txt jmd/Deaths_1x1.txt "
    "jmd/Exposures_1x1.txt"
)
# As Excel does, it lets others read the file, but neither write nor delete it.
HOLD = (
    "import _winapi as w, sys; w.CreateFile(sys.argv[1], w.GENERIC_READ | w.GENERIC_WRITE, 1, 0,"
    " w.OPEN_EXISTING, 0, 0); print('held', flush=True); sys.stdin.read()"
)


class Windows:
    """A Wine of its own, with the bundle unzipped on its drive C."""

    def __init__(self, scratch):
        self.drive = scratch / "wine/drive_c"
        self.home = self.drive / "企画 課"
        self.bundle = self.home / "suikei"
        self.environment = {
            "PATH": os.environ["PATH"],
            "HOME": str(scratch),
            "TERM": "xterm",
            "LOCPATH": str(scratch),
            "LANG": "ja_JP.UTF-8",
            "WINEPREFIX": str(self.drive.parent),
            "WINEPATH": self.path(self.bundle),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "mscoree,mshtml,wbemprox,winedbg.exe,winebrowser.exe=;ucrtbase=n,b",
            "PYTHONHOME": "C:\\another",  # as another Python may have left it
        }

    def install(self, scratch):
        self.call("localedef", "-i", "ja_JP", "-f", "UTF-8", scratch / "ja_JP.UTF-8")
        self.call("wine", "winecfg", "-v", "win10")
        with zipfile.ZipFile(ZIP) as archive:
            archive.extractall(self.home)
        # Wine 8 lacks a function that NumPy needs, and a library that python-calamine does.
        system = self.drive / "windows/system32"
        shutil.copy(self.bundle / "python/ucrtbase.dll", system)
        exports = scratch / "exports.def"
        exports.write_text("EXPORTS\nProcessPrng = advapi32.SystemFunction036\n", encoding="ascii")
        self.call(LINKER, "--shared", "-e", "0", "-o", system / "bcryptprimitives.dll", exports)
        (self.home / "一時").mkdir()
        for name in ("TEMP", "TMP"):
            self.register("HKCU\\Environment", "/v", name, "/d", self.path(self.home / "一時"))
        # In Excel's place, a command that notes what it was given.
        self.register("HKCR\\.xlsx", "/ve", "/d", "book")
        noting = 'C:\\windows\\system32\\cmd.exe /c copy "%1" C:\\opened.xlsx'
        self.register("HKCR\\book\\shell\\open\\command", "/ve", "/d", noting)
        self.call("wineserver", "--wait")
        self.call("wineserver", "--persistent")
        self.call("wine", "wineboot")

    def call(self, *command):
        quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        subprocess.run(command, env=self.environment, check=True, timeout=PATIENCE, **quiet)

    def register(self, key, *words):
        self.call("wine", "reg", "add", key, *words, "/f")

    def path(self, path):
        return "C:\\" + "\\".join(path.relative_to(self.drive).parts)

    def start(self, folder, *words, **streams):
        command = ["wine", "cmd", "/c", "suikei.cmd", *words]
        return subprocess.Popen(command, cwd=folder, env=self.environment, **streams)

    def suikei(self, folder, *words):
        """With no console. Gives its status and all it printed."""
        streams = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        for _ in range(3):
            process = self.start(folder, *words, **streams)
            said = process.communicate(timeout=PATIENCE)[0].decode("cp932")
            if NOT_STARTED not in said:
                break
        return process.returncode, said

    def double_click(self, answers, *dropped):
        """On a console, where each question that holds a key of `answers` gets its value."""
        for _ in range(4):
            screen, terminal = pty.openpty()
            termios.tcsetwinsize(terminal, (50, 120))
            streams = dict.fromkeys(("stdin", "stdout", "stderr"), terminal)
            process = self.start(self.bundle, *map(self.path, dropped), **streams)
            os.close(terminal)
            shown = converse(screen, answers | {"作り直しますか": "", CLOSING: ""})
            os.close(screen)
            if NOT_STARTED not in shown:
                break
        assert CLOSING in shown, shown
        return process.wait(PATIENCE), shown

    @contextmanager
    def holding(self, path):
        command = ["wine", self.bundle / "python/python.exe", "-I", "-c", HOLD, self.path(path)]
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        with subprocess.Popen(command, env=self.environment, **streams) as process:
            assert process.stdout.readline().strip() == b"held"
            yield

    def opened(self):
        """The workbook that Excel was last asked to show."""
        self.call("wine", "cmd", "/c", "exit")
        return (self.drive / "opened.xlsx").read_bytes()


def converse(screen, answers):
    shown, text = b"", ""
    with suppress(OSError):  # once nothing holds the terminal
        while select.select([screen], [], [], PATIENCE)[0] and (more := os.read(screen, 65536)):
            shown += more
            text = re.sub(r"\x1b\[[\d;?]*\w| ", "", shown.decode(errors="ignore"))
            for question in [question for question in answers if question in text]:
                time.sleep(1)  # until it listens
                os.write(screen, f"{answers.pop(question)}\r".encode())
    return text


def on_linux(folder, *words):
    command = [sys.executable, "-c", "import sys; from suikei.cli import main; sys.exit(main())"]
    variables = {"PYTHONPATH": str(ROOT / "scripts"), "SUIKEI_LANGUAGE": "ja"}
    subprocess.run([*command, *words], cwd=folder, env=os.environ | variables, check=True)


def assert_same_files(ours, linux, pattern):
    names = sorted(path.relative_to(linux) for path in linux.glob(pattern))
    assert names and names == sorted(path.relative_to(ours) for path in ours.glob(pattern))
    assert [n for n in names if (ours / n).read_bytes() != (linux / n).read_bytes()] == []


def assert_same_figures(ours, linux):
    """Unrounded ones, whose last digits are each system's own."""
    pd.testing.assert_frame_equal(pd.read_csv(ours), pd.read_csv(linux), rtol=1e-7)


@pytest.fixture(scope="module")
def windows(tmp_path_factory):
    if not ZIP.is_file():
        pytest.fail(f"There is no {ZIP}. Run `make bundle`.")
    if not all(map(shutil.which, ("wine", "localedef", LINKER))):
        pytest.fail("apt-get install wine wine64 locales binutils-mingw-w64-x86-64")
    scratch = tmp_path_factory.mktemp("windows")
    windows = Windows(scratch)
    try:
        windows.install(scratch)
        yield windows
    finally:
        subprocess.run(["wineserver", "--kill"], env=windows.environment, check=False)


@pytest.fixture(scope="module")
def folders(windows, tmp_path_factory):
    """The sample's working folder, run on Windows and on Linux."""
    ours, linux = windows.home / "見本 1", tmp_path_factory.mktemp("linux")
    assert windows.suikei(windows.home, "init", ours.name)[0] == 0
    on_linux(linux, "init", ".")
    status, said = windows.suikei(ours, "run")
    assert status == 0 and "総人口" in said, said
    on_linux(linux, "run")
    return ours, linux


def test_the_zip_is_small_and_whole():
    assert ZIP.stat().st_size < 200e6
    with zipfile.ZipFile(ZIP) as archive:
        names, guide = archive.namelist(), archive.read("suikei/guide.html").decode()
    assert len({name.lower() for name in names}) == len(names)
    assert {name.split("/")[0] for name in names} == {"suikei"}
    assert {"suikei/suikei.cmd", "suikei/python/python.exe"} <= set(names)
    links = re.findall(r'(?:href|src)="(?!http)([^"#]+)', guide)
    assert links and {f"suikei/{link}" for link in links} <= set(names)
    libraries = {name.split("/")[4] for name in names if name.endswith(".dist-info/METADATA")}
    noticed = [name for name in names if re.fullmatch("suikei/LICENSES/[^/]*/METADATA", name)]
    assert len(noticed) == len(libraries) - 1  # all but suikei


def test_with_no_console_nothing_is_asked(windows):
    status, said = windows.suikei(windows.home)
    assert status == 2 and "{init,run" in said


def test_the_sample(windows, folders):
    assert_same_files(*folders, "results/*/tables.csv")
    assert (folders[0] / "results/report.html").is_file()
    assert not list(windows.home.rglob("*.mps"))


def test_an_open_workbook_is_named_and_nothing_is_lost(windows, folders):
    def state():
        return {path: path.stat().st_mtime_ns for path in results.rglob("*.*")}

    results = folders[0] / "results"
    (results / "logs/run.lock").unlink(missing_ok=True)
    before = state()
    with windows.holding(results / "medium/tables.xlsx"):
        status, said = windows.suikei(folders[0], "run", "--config", "end_year=2040")
    assert status == 1 and "Traceback" not in said
    assert re.search(r"ERROR: results.medium.tables\.xlsx: Excel", said), said
    assert before.items() <= state().items()


def test_a_scenario_with_a_japanese_name_beside_an_open_workbook(windows, folders):
    scenario = {"scenarios": {"出生 高め": {"fertility": {"variant": "high"}}}}
    words = ["run", "results/出生 高め/tables.xlsx", "--configfile", "仮定.yaml"]
    for folder in folders:
        write_settings(folder / "仮定.yaml", scenario)
    with windows.holding(folders[0] / "results/medium/tables.xlsx"):
        status, said = windows.suikei(folders[0], *words)
    assert status == 0, said
    on_linux(folders[1], *words)
    assert_same_files(*folders, "results/出生 高め/tables.csv")


def test_a_vision_with_its_worksheet(windows, folders):
    status, said = windows.suikei(folders[0], "vision", "秋田県")
    assert status == 0 and "05_worksheet.xlsx" in said, said
    on_linux(folders[1], "vision", "秋田県")
    ours, linux = (folder / "results/visions" for folder in folders)
    assert_same_figures(ours / "05.csv", linux / "05.csv")
    for name in ("05.xlsx", "05_worksheet.xlsx"):
        pages, expected = sheets(ours / name), sheets(linux / name)
        assert list(pages) == list(expected)
        for page, rows in expected.items():
            assert pages[page] == [pytest.approx(row, abs=1e-4) for row in rows], page


def test_a_folder_that_is_too_deep_is_refused(windows):
    (folder := windows.home / ("deep" * 38)).mkdir()
    for command in ("check", "run"):
        status, said = windows.suikei(folder, command)
        assert status == 1 and "Windows の上限" in said, said


def test_a_towns_register_dropped_on_the_launcher(windows, tmp_path):
    (data := windows.home / "台帳 (町丁別)").mkdir()
    for year in range(2020, 2024):
        rows = register_files.across(register_files.people(year), title="")
        save(rows, data / f"人口{year}0401.csv")
    status, shown = windows.double_click({"[y/N]": "y"}, data)
    assert status == 0, shown
    on_linux(tmp_path, "init", ".", "--data", data, "--yes")
    on_linux(tmp_path, "run")
    ours, linux = (folder / "results/districts" for folder in (Path(f"{data}_推計"), tmp_path))
    assert_same_figures(ours / "population.csv", linux / "population.csv")
    assert windows.opened() == (ours / "tables.xlsx").read_bytes()


@needs_data
def test_the_shortest_downloads_lead_to_a_vision_with_no_command(windows, tmp_path):
    (data := windows.home / "ダウンロード 1").mkdir()
    for pattern in SHORTEST.split():
        for path in (JAPAN / "published").glob(pattern):
            shutil.copy(path, data)
    answers = {"ドラッグ": f'"{windows.path(data)}"', "地域を入力": "秋田県"}
    status, shown = windows.double_click(answers)
    assert status == 0, shown
    ours = Path(f"{data}_推計")
    assert windows.opened() == (ours / "results/visions/05.xlsx").read_bytes()
    on_linux(tmp_path, "init", ".", "--data", data)
    on_linux(tmp_path, "run")
    assert_same_files(ours, tmp_path, "results/*/tables.csv")
