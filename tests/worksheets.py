"""Type into a worksheet as a user would, and have LibreOffice recalculate it."""

import subprocess

import openpyxl

ADDED_ROW = 10


def typed(source, target, local=None, **cells):
    """A copy with these levers, and any other cells. It holds no stored values."""
    book = openpyxl.load_workbook(source)
    sheet = book.worksheets[0]
    if local:
        for year, tfr in local.tfr.items():
            named(book, "tfr").value, named(book, "tfr_year").value = tfr, year
        sheet["B7"] = local.net_migration_zero_by
        for row, added in enumerate(local.added_migrants, ADDED_ROW):
            for column, value in enumerate([*added.years, *added.ages, added.per_year], 2):
                sheet.cell(row, column, value)
    for address, value in cells.items():
        sheet[address] = value
    book.save(target)
    return target


def recalculated(files, folder):
    """Their values by the files' stems, from one call."""
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out"]
    subprocess.run([*command, *files], check=True, capture_output=True, timeout=900)
    return {
        file.stem: openpyxl.load_workbook(folder / "out" / file.name, data_only=True)
        for file in files
    }


def named(book, name):
    ((sheet, cells),) = book.defined_names[name].destinations
    return book[sheet][cells.replace("$", "")]


def population(book):
    return [cell.value for cell in named(book, "population")[0]]
