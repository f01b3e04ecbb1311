"""Builds workbooks from their XML or their records, for what no library will write."""

import io
import struct
import zipfile

_ODS_PREFIXES = ("office", "table", "text", "style", "draw", "calcext", "number")
_ODS_NAMESPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in _ODS_PREFIXES
)
_LINK_TYPES = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def zipped(members, method=zipfile.ZIP_DEFLATED):
    """Return the bytes of a zip file, given each member's content by its name."""
    with zipfile.ZipFile(file := io.BytesIO(), "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def ods(*sheets, styles="", shared_styles="", prolog=""):
    """Return an .ods file. Each sheet is the XML of its columns and rows."""
    tables = "".join(
        f'<table:table table:name="S{number}">{xml}</table:table>'
        for number, xml in enumerate(sheets, 1)
    )
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "styles.xml": f"<office:document-styles {_ODS_NAMESPACES}>{shared_styles}</office:document-styles>",
            "content.xml": f"{prolog}<office:document-content {_ODS_NAMESPACES}>"
            f"<office:automatic-styles>{styles}</office:automatic-styles><office:body>"
            f"<office:spreadsheet>{tables}</office:spreadsheet></office:body></office:document-content>",
        }
    )


def ods_cell(text, attributes="", before=""):
    return f'<table:table-cell office:value-type="string" {attributes}>{before}<text:p>{text}</text:p></table:table-cell>'


def ods_row(cells, attributes=""):
    """Return a row's XML. Each cell is a value, or its own XML."""
    xml = (cell if str(cell).startswith("<table:") else ods_cell(cell) for cell in cells)
    return f"<table:table-row {attributes}>{''.join(xml)}</table:table-row>"


def _links(extension, sheet_count):
    links = (
        f'<Relationship Id="r{n}" Type="{_LINK_TYPES}/worksheet" Target="worksheets/sheet{n}.{extension}"/>'
        for n in range(1, sheet_count + 1)
    )
    return f"<Relationships>{''.join(links)}</Relationships>"


def xlsx(*sheets, strings=(), after_rows="", prolog="", listed=None):
    """Return an .xlsx file. Each sheet is the XML of its rows. `listed` has their numbers."""
    listing = "".join(
        f'<sheet name="S{place}" r:id="r{number}"/>'
        for place, number in enumerate(listed or range(1, len(sheets) + 1), 1)
    )
    members = {
        "xl/workbook.xml": f'<workbook xmlns:r="{_LINK_TYPES}"><sheets>{listing}</sheets></workbook>',
        "xl/_rels/workbook.xml.rels": _links("xml", len(sheets)),
        "xl/sharedStrings.xml": f'<sst uniqueCount="4000000000">{"".join(f"<si><t>{text}</t></si>" for text in strings)}</sst>',
    }
    for number, rows in enumerate(sheets, 1):
        xml = f"{prolog}<worksheet><sheetData>{rows}</sheetData>{after_rows}</worksheet>"
        members[f"xl/worksheets/sheet{number}.xml"] = xml
    return zipped(members)


def xlsx_cell(text, reference=""):
    place = f' r="{reference}"' if reference else ""
    return f'<c t="inlineStr"{place}><is><t>{text}</t></is></c>'


def xlsx_row(cells):
    """Return a row's XML. Each cell is a value, or its own XML."""
    xml = (cell if str(cell).startswith("<c") else xlsx_cell(cell) for cell in cells)
    return f"<row>{''.join(xml)}</row>"


def xlsb_record(record_type, body=b""):
    def seven_bits_at_a_time(number):
        rest = number >> 7
        return bytes([number & 127 | 128]) + seven_bits_at_a_time(rest) if rest else bytes([number])

    return seven_bits_at_a_time(record_type) + seven_bits_at_a_time(len(body)) + body


def _xlsb_text(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def xlsb_row(number, cells):
    """Return a row's records. `cells` has a text, a float or an error's code by column, from 0."""
    records = [xlsb_record(0, struct.pack("<I21x", number - 1))]
    for column, cell in cells.items():
        start = struct.pack("<II", column, 0)
        if isinstance(cell, str):
            records.append(xlsb_record(6, start + _xlsb_text(cell)))
        elif isinstance(cell, bytes):
            records.append(xlsb_record(3, start + cell))
        else:
            records.append(xlsb_record(5, start + struct.pack("<d", cell)))
    return b"".join(records)


def xlsb(rows, strings=()):
    """Return an .xlsb file with one sheet, given the records of its rows."""
    sheet = xlsb_record(156, struct.pack("<II", 0, 1) + _xlsb_text("r1") + _xlsb_text("S1"))
    return zipped(
        {
            "xl/workbook.bin": sheet,
            "xl/_rels/workbook.bin.rels": _links("bin", 1),
            "xl/sharedStrings.bin": b"".join(
                xlsb_record(19, b"\0" + _xlsb_text(text)) for text in strings
            ),
            "xl/worksheets/sheet1.bin": xlsb_record(145) + rows + xlsb_record(146),
        }
    )
