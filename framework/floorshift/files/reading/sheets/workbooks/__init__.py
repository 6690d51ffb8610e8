"""Open a workbook with the reader for its format, and turn any damage into a plain message."""

import io
import zipfile
from collections.abc import Callable

from floorshift.files.reading import limits
from floorshift.files.reading.sheets.sheet import Sheet
from floorshift.files.reading.sheets.source import COMPOUND, Source
from floorshift.files.reading.sheets.workbooks import ods, xls, xlsx
from floorshift.files.reading.sheets.workbooks.package import Package
from floorshift.layout import InputError


def sheets(source: Source, skips: Callable[[str], bool]) -> list[Sheet]:
    """The sheets of an xlsx, xls or ods file."""
    try:
        if source.data.startswith(COMPOUND):
            return xls.sheets(source, skips)
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            return _unzipped(source.name, archive, skips)
    except InputError:
        raise
    except Exception as error:  # Damage surfaces as almost any exception.
        raise InputError(
            f"{source.name}: the workbook is damaged ({str(error)[:120] or type(error).__name__}). "
            "Open it in a spreadsheet and save it again as xlsx."
        ) from error


def _unzipped(file: str, archive: zipfile.ZipFile, skips: Callable[[str], bool]) -> list[Sheet]:
    size = sum(part.file_size for part in archive.infolist())
    if size > limits.MAX_UNPACKED_BYTES:
        raise InputError(
            f"{file}: the workbook unpacks to {size // 10**6:,} MB, past the limit of "
            f"{limits.MAX_UNPACKED_BYTES // 10**6:,} MB. Copy the sheets that matter to a new workbook."
        )
    package = Package(archive)
    if main := xlsx.main_part(package):
        return xlsx.sheets(file, package, main, skips)
    if "content.xml" in package:
        return ods.sheets(file, package, skips)
    raise InputError(f"{file}: this is not an xlsx, xls or ods workbook. Save it as xlsx.")
