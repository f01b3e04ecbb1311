"""A case is one input to a parser, as a mapping from the name of each *part* to its bytes.

Random changes to a zip file or a FIX message would nearly all fail a checksum. So a case holds what
is inside them, and `files_of` wraps it up correctly each time. A part's name says how:

    layout.toml      the layout to read the file with
    options          words such as "strict" or "gzip", from `OPTIONS`
    in.bodies        one FIX message on each line, with "|" for SOH and no length or checksum
    in.page          the drawing commands of a PDF's only page
    in.xlsx/NAME     a member of a workbook. The same goes for in.ods/NAME.
    any other        a file, as it is
"""

import gzip
import io
import zipfile

LAYOUT = "layout.toml"
OPTIONS_PART = "options"
OPTIONS = (b"strict", b"statement", b"gzip", b"utf-16", b"fix-4.4", b"log", b"india")

_PART_MARK = b"\n\x1e--- part "


def encode(case):
    """Return a case as the one string of bytes that the fuzzer keeps and that a fault saves."""
    return b"".join(_PART_MARK + name.encode() + b"\n" + content for name, content in case.items())


def decode(data):
    parts = (part.partition(b"\n") for part in data.split(_PART_MARK)[1:])
    return {name.decode(errors="replace"): content for name, _, content in parts}


def options_of(case):
    return set(case.get(OPTIONS_PART, b"").decode(errors="replace").split())


def files_of(case):
    """Return the name and content of the file to read, and the layout's content or None."""
    options = options_of(case)
    parts = {name: content for name, content in case.items() if name not in (LAYOUT, OPTIONS_PART)}
    name, content = next(iter(parts.items()), ("in.csv", b""))
    if "/" in name:
        name = name.partition("/")[0]
        content = zipped({path.partition("/")[2]: member for path, member in parts.items()})
    elif name.endswith(".bodies"):
        name = "in.fix"
        content = _fix_messages(content, options)
    elif name.endswith(".page"):
        name = "in.pdf"
        content = _pdf(content)
    elif "utf-16" in options:
        content = content.decode(errors="replace").encode("utf-16")
    if "gzip" in options:
        content = gzip.compress(content, compresslevel=1, mtime=0)
    return name, content, case.get(LAYOUT)


def zipped(members, compression=zipfile.ZIP_STORED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in members.items():
            # A ZipInfo has a fixed date, so that the same case always gives the same bytes.
            archive.writestr(zipfile.ZipInfo(name), content, compression)
    return file.getvalue()


def _fix_messages(bodies, options):
    version = b"FIX.4.4" if "fix-4.4" in options else b"FIXT.1.1"
    messages = []
    for line in bodies.splitlines():
        body = line.replace(b"|", b"\x01") + b"\x01"
        start = b"8=%b\x019=%d\x01%b" % (version, len(body), body)
        messages.append(start + b"10=%03d\x01" % (sum(start) % 256))
    if "log" in options:
        return b"".join(b"09:00:00 : %b\r\n" % text.replace(b"\x01", b"^A") for text in messages)
    return b"".join(messages)


def _pdf(drawing_commands):
    objects = [
        b"<</Type/Catalog/Pages 2 0 R>>",
        b"<</Type/Pages/Kids[3 0 R]/Count 1>>",
        b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]/Contents 4 0 R"
        b"/Resources<</Font<</F1 5 0 R>>>>>>",
        b"<</Length %d>>\nstream\n%b\nendstream" % (len(drawing_commands), drawing_commands),
        b"<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding>>",
    ]
    document = b"%PDF-1.4\n"
    cross_references = b"xref\n0 6\n0000000000 65535 f \n"
    for number, content in enumerate(objects, 1):
        cross_references += b"%010d 00000 n \n" % len(document)
        document += b"%d 0 obj\n%b\nendobj\n" % (number, content)
    trailer = b"trailer\n<</Size 6/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n" % len(document)
    return document + cross_references + trailer
