"""Workbooks as other programs save them, against the real command."""

import csv
import datetime
import json
import os
import resource
import shutil
import struct
import subprocess
import zipfile
from pathlib import Path

import openpyxl
import pytest

BINARY = os.environ["STABLEMATE_BIN"]
CASES = Path(__file__).parents[1] / "data/ordinary-files"
MARKET = [["Lab", "Seats", "1st", "2nd"], ["2.1", 1, "00417", "=Zoë"], ["2.10", 1, "=Zoë", "00417"]]


def run(*words, code=0):
    def limit_memory():
        resource.setrlimit(resource.RLIMIT_DATA, (1 << 30, 1 << 30))

    done = subprocess.run(
        [BINARY, *map(str, words)], capture_output=True, text=True, preexec_fn=limit_memory
    )
    assert done.returncode == code, done.stderr
    return done


def save(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"):
            cell.data_type = "s"
    book.save(path)
    return path


@pytest.fixture(scope="session")
def libreoffice(tmp_path_factory):
    profile = tmp_path_factory.mktemp("profile").as_uri()

    def convert(paths, kind, folder):
        """Opens the files, and saves them in `folder`. CSV is UTF-8, with commas."""
        options = "44,34,76"
        command = ["soffice", f"-env:UserInstallation={profile}", "--headless"]
        if paths[0].suffix == ".csv":
            command.append(f"--infilter=CSV:{options}")
        target = f"csv:Text - txt - csv (StarCalc):{options}" if kind == "csv" else kind
        command += ["--convert-to", target, "--outdir", folder, *paths]
        subprocess.run(command, check=True, capture_output=True, timeout=100)
        return [folder / path.with_suffix(f".{kind}").name for path in paths]

    return convert


@pytest.fixture
def study(tmp_path):
    """Runs `study VERB` on a new study of MARKET, whose first batch has each pair once."""
    serve = ["serve", "--listen", "127.0.0.1:0", "--data-dir", tmp_path / "data"]
    with subprocess.Popen([BINARY, *serve], stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().split()[-1]

            def command(verb, *words, code=0):
                return run("study", verb, "demo", "--server", address, *words, code=code)

            market = save(tmp_path / "market.xlsx", labs=MARKET)
            settings = ["--algorithm=uniform", "--max-batch=2", "--reward-range=0,100"]
            command("create", "--market", market, *settings)
            yield command
        finally:
            server.terminate()


def as_typed(cell):
    try:
        return float(cell)
    except ValueError:
        return cell or None


def test_workbooks_give_what_their_csv_gives(tmp_path, libreoffice):
    commands = {}
    for case in CASES.iterdir():
        words = (case / "commands.txt").read_text().split()
        tables = {word: tmp_path / f"{case.name}-{word}" for word in words if word.endswith(".csv")}
        if words[0] in ("solve", "learn") and len(tables) == 2 and "byte" not in case.name:
            commands[case.name] = [tables.get(word, word) for word in [*words, "--json"]]
            for name, copy in tables.items():
                shutil.copy(case / name, copy)
    assert len(commands) > 10
    tables = sorted(tmp_path.glob("*.csv"))
    libreoffice(tables, "xlsx", tmp_path / "libreoffice")
    (tmp_path / "openpyxl").mkdir()
    for table in tables:
        with table.open(newline="", encoding="utf-8") as file:
            rows = [[as_typed(cell) for cell in row] for row in csv.reader(file)]
        save(tmp_path / "openpyxl" / f"{table.stem}.xlsx", data=rows)

    for name, words in commands.items():
        expected = run(*words).stdout
        for writer in ("libreoffice", "openpyxl"):
            books = [tmp_path / writer / f"{w.stem}.xlsx" if w in tables else w for w in words]
            assert run(*books).stdout == expected, (name, writer)


@pytest.mark.parametrize(
    "kinds", [("xlsx", "xlsx"), ("xlsx", "csv"), ("csv", "csv"), ("csv", "xlsx")]
)
def test_a_sheet_survives_libreoffice(tmp_path, study, libreoffice, kinds):
    asked = tmp_path / f"sheet.{kinds[0]}"
    study("ask", "--out", asked)
    rewards = {"2.1": 70, "2.10": 85}
    if kinds[0] == "csv":
        header, *rows = asked.read_text().splitlines()
        asked.write_text("\n".join([header, *(f"{r}{rewards[r.split(',')[4]]}" for r in rows)]))
    else:
        book = openpyxl.load_workbook(asked)
        for row in book.active.iter_rows(min_row=2):
            # Typing 85% leaves 0.85 in the cell, with a format.
            row[-1].value, row[-1].number_format = rewards[row[4].value] / 100, "0%"
        book.save(asked)
    [saved] = libreoffice([asked], kinds[1], tmp_path / "saved")
    if kinds == ("csv", "csv"):
        assert "2.10" not in saved.read_text()

    assert "Took 4 answers" in study("tell", saved).stdout
    assert sorted(study("export").stdout.splitlines()[1:]) == [
        f"{player},{arm},{reward},1,0"
        for player in ("'=Zoë", "00417")
        for arm, reward in rewards.items()
    ]


def test_a_sheet_has_names_as_text_and_checks_rewards(tmp_path, study, libreoffice):
    study("ask", "--out", tmp_path / "sheet.xlsx")
    [saved] = libreoffice([tmp_path / "sheet.xlsx"], "xlsx", tmp_path / "saved")
    sheet = openpyxl.load_workbook(saved).active
    names = {(cell.value, cell.data_type, cell.number_format) for cell in sheet["D"][1:]}
    assert names == {("00417", "s", "@"), ("=Zoë", "s", "@")}
    [check] = sheet.data_validations.dataValidation
    assert (str(check.sqref), check.showErrorMessage) == ("H2:H5", True)
    assert check.formula1 == 'IF(ISNUMBER(H2),AND(H2>=0,H2<=100),H2="missing")'


def test_one_workbook_holds_every_table_and_takes_the_result(tmp_path):
    day = datetime.datetime(2026, 3, 2, 10, 30)
    form = [["Sent", "Name", "2.1", "2.10"], [day, 417, 2, 1], [day, "=Zoë", 1, 2]]
    book = save(tmp_path / "all.xlsx", Empty=[], Labs=MARKET, Form=form)
    edited = openpyxl.load_workbook(book)
    edited["Form"]["B2"].number_format = "00000"
    edited.save(book)
    solve = ["solve", "--market", book, "--choices", book, "--json", "--sheet", "choices:form"]

    done = run(*solve, "--out", tmp_path / "out.xlsx")
    assert json.loads(done.stdout)["matching"] == {"00417": "2.10", "=Zoë": "2.1"}
    assert 'all.xlsx, sheet "Labs", as' in done.stderr
    assert list(openpyxl.load_workbook(tmp_path / "out.xlsx").active.values) == [
        ("player", "arm", "rank", "unmatched"),
        ("00417", "2.10", 1, None),
        ("=Zoë", "2.1", 1, None),
    ]
    assert 'no sheet "x"; it has "Empty", "Labs"' in run(*solve, "--sheet=market:x", code=2).stderr


def test_a_formula_needs_its_value(tmp_path, libreoffice):
    book = openpyxl.Workbook()
    for row in [["x", "oak"], ["ida", "=2+3"], ["jon", 4]]:
        book.active.append(row)
    book.save(path := tmp_path / "sums.xlsx")
    assert "sums.xlsx:2: the formula in column 2" in run("check", "--market", path, code=2).stderr
    [saved] = libreoffice([path], "xlsx", tmp_path / "saved")
    assert "ida (5) > jon (4)" in run("check", "--market", saved).stdout


def with_parts(tmp_path, parts):
    """A workbook in which the named parts are made of the given pieces."""
    plain = zipfile.ZipFile(save(tmp_path / "plain.xlsx", data=[["x", "oak"], ["ida", 1]]))
    with zipfile.ZipFile(tmp_path / "odd.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as odd:
        for name in plain.namelist():
            with odd.open(name, "w") as part:
                part.writelines(parts.get(Path(name).stem, [plain.read(name)]))
    return tmp_path / "odd.xlsx"


MIB = 1 << 20
PAIRS = (
    b'<row><c t="str"><v>player</v></c><c t="str"><v>arm</v></c><c t="str"><v>reward</v></c></row>'
)
ROW = b'<row><c><v>1</v></c><c><v>1</v></c><c><v>1</v></c><c r="XFD1"><v>1</v></c></row>'


@pytest.mark.parametrize(
    ("sheet", "said"),
    [
        ([b"<a>" * MIB] * 10, "too complex"),
        ([b'<a b="', *[b"x" * MIB] * 50], "too complex"),
        ([b"<a>", *(b"<n%d/>" % i for i in range(MIB))], "too complex"),
        ([b'<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'], "declares a document type"),
        ([b"<a><row><c><v>", *[b"1" * MIB] * 2], "too many bytes in one cell"),
        ([b"<a>", PAIRS.replace(b"</row>", ROW[-32:]), ROW * 10_000], "the workbook's cells"),
        ([b"<a><row>"], "damaged"),
    ],
    ids=["deep", "token", "names", "entity", "cell", "sparse", "cut"],
)
def test_a_small_workbook_cannot_take_much_memory(tmp_path, sheet, said):
    assert said in run("check", "--replay", with_parts(tmp_path, {"sheet1": sheet}), code=2).stderr


@pytest.mark.parametrize("honest", [True, False])
def test_a_workbook_that_unpacks_too_far_is_refused(tmp_path, honest):
    path = with_parts(tmp_path, {"sheet1": [b"<a>", *[b" " * MIB] * 300]})
    if not honest:
        size = struct.pack("<I", 3 + 300 * MIB)
        path.write_bytes(path.read_bytes().replace(size, struct.pack("<I", 1000)))
    assert "too many bytes in the unpacked" in run("check", "--market", path, code=2).stderr
