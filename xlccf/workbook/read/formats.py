"""Opens a path by what it holds, whatever its extension, and says plainly why it can't."""

import io
import struct
import zlib
from pathlib import Path
from xml.parsers.expat import ExpatError
from zipfile import BadZipFile, ZipFile

from xlccf.model import InputError, Problem, TooLargeError
from xlccf.model.limits import FILE_BYTES
from xlccf.workbook.read.archive import Archive
from xlccf.workbook.read.delimited import SUFFIXES, csv_files, read_csv
from xlccf.workbook.source import Format, Source, password_needed

_DAMAGE = (
    BadZipFile,
    EOFError,
    ExpatError,
    LookupError,
    OverflowError,
    RuntimeError,
    SyntaxError,
    ValueError,
    struct.error,
    zlib.error,
)
_FORMATS = "xlccf reads xlsx, xlsm, xlsb, xls and ods files, and folders of CSV files."


def load(path: Path) -> tuple[Format, bytes, Source]:
    """The format, the bytes of a workbook file as they were read, and what it holds."""
    try:
        return _load(path)
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(Problem(f'There is no file "{path}".', "Check the name and the folder.")) from None
    except MemoryError:
        remedy = "Copy the model's sheets to a workbook of their own."
        raise TooLargeError(Problem(f'"{path.name}" is too large for the memory at hand.', remedy)) from None
    except PermissionError:
        remedy = "Close it in the program that holds it, or ask for the right to read it."
        raise InputError(Problem(f'The system won\'t let xlccf read "{path}".', remedy)) from None
    except (*_DAMAGE, OSError) as error:
        cause = f'"{path.name}" is damaged or cut short ({error}).'
        raise InputError(Problem(cause, "Copy or download it again, or let Excel repair it and save it.")) from error


def _load(path: Path) -> tuple[Format, bytes, Source]:
    files = csv_files(path) if path.is_dir() else [path]
    if sum(file.stat().st_size for file in files) > FILE_BYTES:
        cause = f'"{path.name}" is larger than {FILE_BYTES // 10**6} MB.'
        raise TooLargeError(Problem(cause, "Copy the model's sheets to a workbook of their own."))
    if not files:
        raise InputError(Problem(f'The folder "{path}" holds no CSV file.', _FORMATS))
    if path.is_dir():
        return "csv", b"", read_csv(files)
    if not path.is_file():
        raise InputError(Problem(f'"{path}" is not a plain file.', _FORMATS))
    data = path.read_bytes()
    head = data[:512]
    if head.startswith(b"PK"):
        format, source = load_zipped(data, path)
        return format, data, source
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        from xlccf.workbook.read.xls import read_xls

        return "xls", data, read_xls(data, path.name)
    if path.suffix.lower() in SUFFIXES and head:
        return "csv", b"", read_csv(files)
    raise _not_a_workbook(path, head)


def load_zipped(data: bytes, path: Path) -> tuple[Format, Source]:
    file = ZipFile(io.BytesIO(data))
    if any(info.flag_bits & 1 for info in file.infolist()):
        raise password_needed(path.name)
    archive = Archive(file)
    main = next(iter(archive.related_parts("", "officeDocument")), "")
    if main.endswith("workbook.bin"):
        from xlccf.workbook.read.xlsb import read_xlsb

        return "xlsb", read_xlsb(archive, main)
    if main.endswith(".xml") and archive.elements(main, "workbook"):
        from xlccf.workbook.read.xlsx import read_xlsx  # openpyxl takes a tenth of a second to import

        return "xlsx", read_xlsx(archive, main)
    if "mimetype" in archive and b"opendocument.spreadsheet" in next(archive.chunks("mimetype"), b""):
        from xlccf.workbook.read.ods import read_ods

        manifest = "META-INF/manifest.xml"
        if manifest in archive and any(b"encryption-data" in chunk for chunk in archive.chunks(manifest)):
            raise password_needed(path.name)
        return "ods", read_ods(archive)
    raise InputError(Problem(f'"{path.name}" is not a workbook, but another kind of zip file or document.', _FORMATS))


def _not_a_workbook(path: Path, head: bytes) -> InputError:
    if path.name.startswith(("~$", ".~lock.")):
        cause = f'"{path.name}" is not a workbook, but the lock file of one that is open.'
        return InputError(Problem(cause, "Name the workbook itself."))
    if not head:
        return InputError(Problem(f'"{path.name}" is empty.', "Copy or download the workbook again."))
    if head.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
        cause = f'"{path.name}" is not a workbook, but a web page or an XML file.'
        return InputError(Problem(cause, "Save it as xlsx from Excel. For an Open-PSA model, use xlccf import."))
    return InputError(Problem(f'"{path.name}" is not a workbook.', _FORMATS))
