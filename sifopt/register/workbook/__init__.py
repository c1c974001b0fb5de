"""Read a register from a workbook: tell its format by its content, and choose its sheet."""

import io
import re
import warnings
import zipfile

from sifopt.errors import StudyError, shown, suggestion
from sifopt.register.grid import Grid, header_row, sheet_origin
from sifopt.register.workbook.seeing import first_rows, grid_of
from sifopt.register.workbook.stored import Sheet, locked
from sifopt.study import capacity

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
#: Some programs export these under the name .xls.
_MARKUP = re.compile(rb"(?:\xef\xbb\xbf)?\s*<(?:\?xml|!doctype|html|table)[ >\r\n]", re.IGNORECASE)
_SAVE_AGAIN = "Save it again as xlsx or CSV."


def is_workbook(content: bytes) -> bool:
    """Whether a file is something other than delimited text, whatever its name."""
    return content.startswith((_ZIP, _OLD_OFFICE)) or bool(_MARKUP.match(content))


def _sheets(content: bytes, file: str) -> list[Sheet]:
    """Each format's library is imported on use, which keeps start-up quick."""
    if content.startswith(_OLD_OFFICE):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise locked(file)
        from sifopt.register.workbook import xls

        return xls.sheets(content, file)
    if not content.startswith(_ZIP):
        raise StudyError(f"{file}: is a web page or XML, not a workbook. {_SAVE_AGAIN}")
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(each.file_size for each in archive.infolist()) > capacity.WORKBOOK_UNPACKED_BYTES:
        raise StudyError(
            f"{file}: its unpacked size is over the limit of {capacity.WORKBOOK_UNPACKED_BYTES:,} "
            "bytes. Copy the register's sheet to a workbook of its own, or save it as CSV."
        )
    if "xl/workbook.bin" in archive.namelist():
        raise StudyError(f"{file}: is a binary workbook (xlsb), which is not read. {_SAVE_AGAIN}")
    if "META-INF/manifest.xml" in archive.namelist():
        if b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise locked(file)
        from sifopt.register.workbook import ods

        return ods.sheets(content)
    from sifopt.register.workbook import xlsx

    return xlsx.sheets(content, file)


def _choose(sheets: list[Sheet], file: str, name: str | None) -> tuple[Sheet, list[str]]:
    """The sheet to read, and what to say of hidden ones."""
    if name is not None:
        named = {each.name: each for each in sheets}
        if name not in named:
            raise StudyError(
                f"{file}: --sheet {shown(name)} is not in it. {suggestion(name, named)}"
            )
        return named[name], []
    found = [each for each in sheets if len(sheets) == 1 or header_row(first_rows(each))[0]]
    best = [each for each in found if not each.hidden] or found or sheets[:1]
    if len(best) > 1:
        raise StudyError(
            f"{file}: sheets {', '.join(shown(each.name) for each in best)} each look like a "
            "register. Name one with --sheet."
        )
    return best[0], [
        f"Sheet {shown(each.name)} is hidden, but was read: no visible one looks like a register."
        if each is best[0]
        else f"Sheet {shown(each.name)} looks like a register too, but is hidden, so "
        f"{shown(best[0].name)} was read. --sheet chooses another."
        for each in found
        if each.hidden
    ]


def _read(content: bytes, file: str, name: str | None) -> Grid:
    sheets = _sheets(content, file)
    sheet, notes = _choose(sheets, file, name)
    grid = grid_of(sheet, sheet_origin(file, sheet.name))
    if others := [shown(each.name) for each in sheets if each is not sheet]:
        notes.insert(0, f"Unused sheets: {', '.join(others)}.")
    grid.notes[:0] = notes
    return grid


def read_workbook(content: bytes, file: str, sheet: str | None) -> Grid:
    """The cells of the named sheet, or of the only visible one that looks like a register."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # styles and extensions that are skipped
            return _read(content, file, sheet)
    except (StudyError, ImportError):
        raise
    except Exception as error:  # a damaged file can fail anywhere in the libraries
        raise StudyError(
            f"{file}: cannot be read as a workbook ({type(error).__name__}). It is damaged, or "
            f"another kind of file. {_SAVE_AGAIN}"
        ) from None
