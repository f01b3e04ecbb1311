"""Writes PDF files object by object, so that a test decides exactly what is drawn and how."""

import zlib

FONT = b"<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >>"
FIRST_EXTRA = 4  # The object number of the first of `extra`.


def stream(data, entries=b""):
    packed = zlib.compress(data)
    start = b"<< /Length %d /Filter /FlateDecode %s >>" % (len(packed), entries)
    return start + b"\nstream\n" + packed + b"\nendstream"


def form(data, resources=b""):
    entries = b"/Subtype /Form /BBox [0 0 600 800] /Resources << /Font << /F 3 0 R >> %s >>"
    return stream(data, entries % resources)


def pdf_of(contents, *, extra=(), resources=b"", fonts=b"", font=FONT):
    """Return a PDF with a page for each content stream. Its font is named /F."""
    first_page = FIRST_EXTRA + len(extra)
    numbers = range(first_page, first_page + 2 * len(contents), 2)
    kids = b" ".join(b"%d 0 R" % number for number in numbers)
    shared = b"/MediaBox [0 0 600 800] /Resources << /Font << /F 3 0 R %s >> %s >>"
    objects = [
        b"<< /Type /Catalog /Pages 2 0 R >>",
        b"<< /Type /Pages /Count %d /Kids [%s] %s >>"
        % (len(contents), kids, shared % (fonts, resources)),
        font,
        *extra,
    ]
    for number, content in zip(numbers, contents, strict=True):
        objects += [b"<< /Type /Page /Parent 2 0 R /Contents %d 0 R >>" % (number + 1)]
        objects += [stream(content)]
    file = bytearray(b"%PDF-1.4\n")
    table = [b"xref\n0 %d\n0000000000 65535 f \n" % (len(objects) + 1)]
    for number, body in enumerate(objects, 1):
        table.append(b"%010d 00000 n \n" % len(file))
        file += b"%d 0 obj\n%s\nendobj\n" % (number, body)
    trailer = b"trailer\n<< /Size %d /Root 1 0 R >>\nstartxref\n%d\n%%%%EOF\n"
    return bytes(file) + b"".join(table) + trailer % (len(objects) + 1, len(file))


def drawn(text):
    """Return the content that draws a text's lines in 10 points."""
    escaped = text.replace("(", r"\(").replace(")", r"\)").replace("\t", " ")
    lines = [b"(%s) Tj 0 -12 Td" % line for line in escaped.encode("cp1252").splitlines()]
    return b"BT /F 10 Tf 40 780 Td " + b"\n".join(lines) + b" ET"
