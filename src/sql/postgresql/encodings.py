"""What differs when a PostgreSQL database stores its text in an encoding other than UTF-8.

exdate's side of a connection is always UTF-8. The server converts, and refuses a character that its
encoding lacks. SQL_ASCII converts nothing, so it holds UTF-8 as it was sent. Three things remain:

- Text sorts by its stored bytes, which in most encodings is not the order of Python and SQLite.
- A few characters are accepted, and come back as others. That would break a commit's hash.
- Under SQL_ASCII, the server's JSON parser refuses an escape such as \\u00e9. So JSON is sent
  without escapes, and the views avoid stored ones with `is_readable_json`.
"""

from collections.abc import Iterable
from typing import Any

from ..driver import Cursor, Row
from ..failures import Failed, Failure

_SORTED_AS_UNICODE = (b"UTF8", b"SQL_ASCII", b"LATIN1")


def sorts_as_unicode(connection: Any) -> bool:
    """Return whether the order of the database's bytes is the order of Unicode's code points."""
    return _server_encoding(connection) in _SORTED_AS_UNICODE


def may_alter_text(connection: Any) -> bool:
    """Return whether the database's encoding may store two characters as one.

    Only the EUC family has several bytes to a character. The others convert one to one.
    """
    return _server_encoding(connection).startswith(b"EUC")


def refuse_altered_text(cursor: Cursor, rows: Iterable[Row]) -> None:
    """Refuse rows with text that would not be read back as it was written.

    For example, EUC_JP takes the broken bar U+00A6, and returns the full-width one, U+FFE4.
    """
    texts = list({cell for row in rows for cell in row if _is_beyond_ascii(cell)})
    if not texts:
        return
    ((read_back,),) = cursor.execute("SELECT %s::text[]", [texts]).fetchall()
    for sent, returned in zip("".join(texts), "".join(read_back), strict=False):
        if sent != returned:
            encoding = _server_encoding(cursor.connection).decode()
            cause = (
                f"its encoding cannot hold this text: {encoding} would change the character "
                f"U+{ord(sent):04X}. Move the ledger to a database in UTF-8, with backup and "
                "restore"
            )
            raise Failed(Failure("unsupported_database", cause))


def _is_beyond_ascii(cell: object) -> bool:
    return isinstance(cell, str) and not cell.isascii()


def _server_encoding(connection: Any) -> bytes:
    """Return the name that the server announced on connecting. It takes no round trip."""
    return connection.pgconn.parameter_status(b"server_encoding") or b""
