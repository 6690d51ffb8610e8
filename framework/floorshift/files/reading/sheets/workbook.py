"""Open a workbook with the reader for its format, and turn any damage into a plain message."""

import io
import zipfile
from collections.abc import Callable

from floorshift.files.reading.limits import MAX_UNPACKED_BYTES
from floorshift.files.reading.sheets import ods, xls, xlsx
from floorshift.files.reading.sheets.sheet import Sheet
from floorshift.files.reading.sheets.source import COMPOUND, Source
from floorshift.layout import InputError


def sheets(source: Source, skips: Callable[[str], bool]) -> list[Sheet]:
    """The sheets of an xlsx, xls or ods file."""
    try:
        return xls.sheets(source, skips) if source.data.startswith(COMPOUND) else _unzipped(source, skips)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    # Damage surfaces as almost any exception, and a panic in calamine's Rust is not even an Exception.
    except BaseException as error:
        raise InputError(
            f"{source.name}: the workbook is damaged ({str(error)[:120] or type(error).__name__}). "
            "Open it in a spreadsheet and save it again as xlsx."
        ) from error


def _unzipped(source: Source, skips: Callable[[str], bool]) -> list[Sheet]:
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        size = sum(part.file_size for part in archive.infolist())
        if size > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{source.name}: the workbook unpacks to {size // 10**6:,} MB, past the limit of "
                f"{MAX_UNPACKED_BYTES // 10**6:,} MB. Copy the sheets that matter to a new workbook."
            )
        parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        if "xl/workbook.xml" in parts:
            return xlsx.sheets(source, lambda part: archive.open(parts[part.lower()]), parts, skips)
        if "content.xml" in parts:
            with archive.open(parts["content.xml"]) as content:
                return ods.sheets(source, content, skips)
    raise InputError(f"{source.name}: this is not an xlsx, xls or ods workbook. Save it as xlsx.")
