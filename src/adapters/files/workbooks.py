"""Recognises a workbook, and gives it to the reader of its format: .xlsx, .xlsb, .xls or .ods."""

from collections.abc import Iterator

from ...domain.errors import ExdateError
from .interrupts import is_an_interrupt
from .source import MB, Source
from .spreadsheets import compound_file, ods, xls, xlsb, xlsx
from .spreadsheets.grid import Grid
from .spreadsheets.parts import ZippedParts
from .zip_members import open_zip

MAX_WORKBOOK = 100 * MB
MAX_UNZIPPED = 1024 * MB

_ZIP_SIGNATURE = b"PK\x03\x04"
_EXCEL_CONTENT_TYPES = "[Content_Types].xml"


def is_workbook(source: Source) -> bool:
    return source.start.startswith((_ZIP_SIGNATURE, compound_file.SIGNATURE))


def grids(source: Source) -> list[Grid]:
    """Return a workbook's sheets, hidden ones too."""
    if source.size > MAX_WORKBOOK:
        raise ExdateError(
            f"{source.name} is larger than the limit of {MAX_WORKBOOK // MB} MB for a workbook.",
            "limit_exceeded",
        )
    try:
        return list(_read(source))
    except Exception as error:  # Damage shows as a bad number, index, checksum and much else.
        if isinstance(error, ExdateError) or is_an_interrupt(error):
            raise
        raise ExdateError(
            f"{source.name} cannot be read as a workbook: {error}.", "unreadable_file"
        ) from None


def _read(source: Source) -> Iterator[Grid]:
    if source.start.startswith(compound_file.SIGNATURE):
        yield from xls.grids(source)
        return
    with open_zip(source) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNZIPPED:
            raise ExdateError(
                f"{source.name} unpacks to more than the limit of {MAX_UNZIPPED // MB:,} MB.",
                "limit_exceeded",
            )
        parts = ZippedParts(source, archive)
        if ods.CONTENT in parts and _EXCEL_CONTENT_TYPES not in parts:
            yield from ods.grids(parts)
        elif xlsb.WORKBOOK in parts:
            yield from xlsb.grids(parts)
        else:
            yield from xlsx.grids(parts)
