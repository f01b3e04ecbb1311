"""The valid cases that fuzzing starts from.

They are the manual's examples, the demo's files, the tests' own samples, and the ones below. A new
example in the manual therefore becomes a seed. Where the folder `../shared` is beside the checkout,
its real files are added.
"""

import gzip
import io
import json
import re
import tomllib
import zipfile
from datetime import date, datetime, time
from functools import cache
from pathlib import Path

import xlsxwriter
import xlwt

from tests.adapters.fix import messages
from tests.adapters.notices.test_notices import SPLIT, notice
from tests.fuzz.cases import LAYOUT, OPTIONS_PART, zipped

_ROOT = Path(__file__).parents[2]
_SHARED = _ROOT.parent / "shared"
_SAMPLES = _ROOT / "src" / "cli" / "sample"
_OWN_SAMPLES = Path(__file__).with_name("samples")
_EXAMPLE = re.compile(r'```\w+ title="([^"]+)"\n(.*?)```', re.DOTALL)

RECORDED_TRADES = b"""trade_id,trade_date,contract,quantity,price,buyer,seller
OLD1,2022-03-14,15JUN22 AGL PHY,100,771.50,A,B
OLD2,2022-03-14,15JUN22 AGL PHY 777C,40,12.50,A,B
"""
"""What the ledger holds before each case, for it to correct or to reconcile against."""

_TRADE_ROWS = [
    ["Trade ID", "Trade Date", "Contract", "Quantity", "Price", "Buyer", "Seller"],
    ["T1", date(2022, 3, 14), "15JUN22 AGL PHY", 100, 771.5, "A", "B"],
    ["T2", datetime(2022, 3, 15, 10, 30), "15JUN22 AGL PHY 777C", 20, 41.6, "B", "C"],
    [3, 44635, "15JUN22 AGL PHY", "7", "779.00", "A", "C"],
]


@cache
def _files():
    """Return the content of every sample file and example, by its name."""
    files = {}
    for page in sorted((_ROOT / "docs").rglob("*.md")):
        for name, text in _EXAMPLE.findall(page.read_text(encoding="utf-8")):
            files[f"{page.stem}/{name}"] = text.encode()
    folders = (
        _SAMPLES,
        _OWN_SAMPLES,
        _SHARED / "office-files",
        _SHARED / "notices",
        _SHARED / "fix" / "made",
        _SHARED / "fix" / "public",
    )
    for folder in folders:
        for path in sorted(folder.glob("*.*")):
            files[f"{folder.name}/{path.name}"] = path.read_bytes()
    return files


def _with_suffix(*suffixes):
    return {name: content for name, content in _files().items() if name.endswith(suffixes)}


def _case(name, parts):
    """Add the layout that has the sample's name, if any. A statement is known by its name too."""
    case = dict(parts)
    if layout := _files().get(f"{name.rpartition('.')[0]}.toml"):
        case[LAYOUT] = layout
    if re.search("statement|positions|posrpt|/ap-", name):
        case[OPTIONS_PART] = b"statement"
    return case


def _has_terms(content):
    return b"ex_date" in content


@cache
def tables():
    samples = _with_suffix(".csv").items()
    return [
        _case(name, {"in.csv": content}) for name, content in samples if not _has_terms(content)
    ]


@cache
def layouts():
    return [case for case in (*tables(), *fix_messages(), *fixml_documents()) if LAYOUT in case]


def _bodies(framed_messages):
    bodies = re.findall(rb"(?<=[\x01|])(35=.*?)[\x01|]10=\d{3}", framed_messages)
    return b"".join(body.replace(b"\x01", b"|") + b"\n" for body in bodies)


@cache
def fix_messages():
    feeds = {
        "chain.fix": b"".join([messages.LOGON, *messages.CORRECTION_CHAIN]),
        "spread.fix": b"".join([messages.SPREAD, *messages.LEG_REPORTS]),
        **_with_suffix(".fix", ".log"),
    }
    found = [_case(name, {"in.bodies": _bodies(feed)}) for name, feed in feeds.items()]
    found += [_case(name, {"in.bodies": text}) for name, text in _with_suffix(".bodies").items()]
    return [*found, {"in.fix": feeds["chain.fix"]}]  # The last has its framing mutated.


@cache
def fixml_documents():
    return [_case(name, {"in.xml": content}) for name, content in _with_suffix(".xml").items()]


def _xlsx(rows, *, is_marked):
    """Return a workbook. If `is_marked`, it has each kind of markup that exdate looks for."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"default_date_format": "yyyy-mm-dd"}) as book:
        book.set_properties({"created": datetime(2022, 3, 15)})
        sheet = book.add_worksheet("Trades")
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
        if is_marked:
            struck = book.add_format({"font_strikeout": True})
            sheet.write_rich_string("A2", "T", struck, "1")
            sheet.write("D3", 20, struck)
            sheet.write_formula("E2", "=771+0.5", None, 771.5)
            sheet.set_row(3, None, None, {"hidden": True})
            sheet.merge_range("G3:G4", "C")
            rule = {"type": "cell", "criteria": "<", "value": 0, "format": struck}
            sheet.conditional_format("D2:D4", rule)
            notes = book.add_worksheet("Notes")
            notes.write_row(0, 0, [True, time(10, 30)])
            notes.write_formula("A2", "=1/0", None, "#DIV/0!")
            notes.hide()
    return file.getvalue()


def _members(name, workbook):
    """Return the parts of a workbook that exdate or its library reads."""
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        paths = [
            path
            for path in archive.namelist()
            if not re.search("theme|docProps|Thumb|Config|settings|meta.xml|rdf", path)
        ]
        return {f"{name}/{path}": archive.read(path) for path in paths}


@cache
def xlsx_workbooks():
    workbooks = {
        "plain.xlsx": _xlsx(_TRADE_ROWS, is_marked=False),
        "marked.xlsx": _xlsx(_TRADE_ROWS, is_marked=True),
        **_with_suffix(".xlsx"),
    }
    return [_case(name, _members("in.xlsx", content)) for name, content in workbooks.items()]


@cache
def ods_workbooks():
    own = {
        "in.ods/mimetype": b"application/vnd.oasis.opendocument.spreadsheet",
        "in.ods/META-INF/manifest.xml": b"<manifest:manifest xmlns:manifest='m'/>",
        "in.ods/content.xml": (_OWN_SAMPLES / "content.fods").read_bytes(),
    }
    return [own, *(_members("in.ods", content) for content in _with_suffix(".ods").values())]


def _xls(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Trades")
    for row_number, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(row_number, column, str(cell) if isinstance(cell, date) else cell)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


@cache
def containers():
    """Return archives and workbooks whole, so that the damage is to the container itself."""
    members = {"a.csv": RECORDED_TRADES, "b.fix": messages.SPREAD}
    methods = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA)
    return [
        *({"in.zip": zipped(members, method)} for method in methods),
        {"in.gz": gzip.compress(RECORDED_TRADES, mtime=0)},
        {"in.xlsx": _xlsx(_TRADE_ROWS, is_marked=True)},
        {"in.xls": _xls(_TRADE_ROWS)},
    ]


@cache
def notices():
    texts = [notice().encode(), notice(SPLIT, "SHARE SPLIT", "").encode()]
    return [{"in.txt": text} for text in (*texts, *_with_suffix(".txt").values())]


def _page(text):
    """Return the commands that draw a text's lines, a raised footnote mark and a page number."""
    commands = b"BT /F1 9 Tf 11 TL 1 0 0 1 40 800 Tm\n"
    for line in text.decode().encode("cp1252", "replace").splitlines():
        commands += b"(%b) Tj T*\n" % re.sub(rb"([()\\])", rb"\\\1", line)
    return (
        commands
        + b"(Operations) Tj /F1 6 Tf 4 Ts [(1) -20 ( )] TJ 0 Ts /F1 9 Tf (desk.) Tj ET\nq 1 0 0 1 290 30 cm BT /F1 9 Tf (1) Tj ET Q\n"
    )


@cache
def pdf_notices():
    return [{"in.page": _page(case["in.txt"])} for case in notices()[:3]]


@cache
def action_tables():
    found = [
        {"in.csv": content} for content in _with_suffix(".csv").values() if _has_terms(content)
    ]
    rows = [
        ["id", "kind", "underlying", "ex_date", "special_dividend", "rounding.price"],
        ["D1", "special_dividend", "AGL", date(2022, 3, 16), 7.49885, 2],
    ]
    return [*found, _members("in.xlsx", _xlsx(rows, is_marked=False))]


@cache
def terms():
    """Return the examples of terms, and each row of our own table of actions, as TOML and JSON."""
    texts = [content.decode() for content in _with_suffix(".toml").values() if _has_terms(content)]
    header, *rows = (_OWN_SAMPLES / "every-kind.csv").read_text(encoding="utf-8").splitlines()
    for row in rows:
        cells = zip(header.split(","), row.split(","), strict=True)
        texts.append("".join(f'{key} = "{cell}"\n' for key, cell in cells if cell))
    as_json = [json.dumps(tomllib.loads(text), default=str, indent=0) for text in texts]
    return [
        *({"in.toml": text.encode()} for text in texts),
        *({"in.json": text.encode()} for text in as_json),
    ]
