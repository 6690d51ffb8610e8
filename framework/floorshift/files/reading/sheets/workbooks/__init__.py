"""Open a workbook with the library for its format, and turn any damage into a plain message."""

import io
import warnings
import zipfile
from collections.abc import Callable, Iterator

from floorshift.files.reading import limits
from floorshift.files.reading.sheets.sheet import Sheet
from floorshift.files.reading.sheets.source import COMPOUND, Source
from floorshift.layout import InputError


def sheets(source: Source, skips: Callable[[str], bool]) -> list[Sheet]:
    """The sheets of an xlsx, xls or ods file."""
    try:
        with warnings.catch_warnings(action="ignore"):  # openpyxl tells what it could not write back.
            return list(_read(source, skips))
    except InputError:
        raise
    except Exception as error:  # Damage surfaces as almost any exception.
        fault = f"{source.name}: the workbook is damaged ({str(error)[:120] or type(error).__name__})"
        raise InputError(f"{fault}. Open it in a spreadsheet and save it again as xlsx.") from error


def _read(source: Source, skips: Callable[[str], bool]) -> Iterator[Sheet]:
    """Each library takes time to import, so only the one that is needed is."""
    if source.data.startswith(COMPOUND):
        from floorshift.files.reading.sheets.workbooks import xls

        return xls.sheets(source, skips)
    archive = zipfile.ZipFile(io.BytesIO(source.data))
    parts, size = archive.namelist(), sum(part.file_size for part in archive.infolist())
    if size > limits.MAX_UNPACKED_BYTES:
        fault = f"unpacks to {size // 10**6:,} MB, past the limit of {limits.MAX_UNPACKED_BYTES // 10**6:,}"
        raise InputError(f"{source.name}: the workbook {fault}. Copy the sheets that matter to a new one.")
    if "xl/workbook.bin" in parts:
        raise InputError(f"{source.name}: this is a binary workbook (xlsb). Save it as xlsx.")
    if any(part.lower().startswith(("xl/", "xl\\")) for part in parts):
        from floorshift.files.reading.sheets.workbooks import xlsx

        return xlsx.sheets(source, skips)
    if "mimetype" in parts and b"spreadsheet" in archive.read("mimetype"):
        from floorshift.files.reading.sheets.workbooks import ods

        return ods.sheets(source.name, archive, skips)
    raise source.refusal()
