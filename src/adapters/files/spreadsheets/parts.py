"""The files inside a zipped workbook, which are called its parts, and the reading of their XML."""

import posixpath
from collections.abc import Callable, Iterator
from datetime import date, datetime, time
from functools import lru_cache
from typing import NamedTuple
from xml.parsers import expat
from zipfile import ZipFile

from ....domain.errors import ExdateError, quoted
from ..allowance import TAGS, UNPACKED_BYTES
from ..interrupts import is_an_interrupt
from ..source import MB, Source
from ..zip_members import unpacked_blocks

XmlAttributes = dict[str, str]

_MAX_DEPTH = 200  # Of elements inside each other. Real workbooks stay below 20.
_LONGEST_TAG = 4 * MB  # The parser scans an unfinished tag again with each block.


class ZippedParts:
    """The parts of one workbook, by path. Case does not count, nor the direction of slashes."""

    def __init__(self, source: Source, archive: ZipFile) -> None:
        self.source = source
        self._archive = archive
        self._members = {_comparable(member.filename): member for member in archive.infolist()}

    def __contains__(self, path: str) -> bool:
        return _comparable(path) in self._members

    def place(self, path: str) -> str:
        return f"{self.source.name} part {path}"

    def blocks(self, path: str) -> Iterator[bytes]:
        """Return a part's content, a block at a time."""
        if path not in self:
            raise ValueError(f"it has no part {quoted(path)}")
        member = self._members[_comparable(path)]
        # Both sizes count, since many sheets may name one part, and it may unpack to nothing.
        size = max(member.file_size, member.compress_size)
        self.source.allowance.spend(UNPACKED_BYTES, size, self.place(path))
        return unpacked_blocks(self._archive, member)


def _comparable(path: str) -> str:
    return path.replace("\\", "/").lstrip("/").lower()


@lru_cache(maxsize=256)
def without_prefix(name: str) -> str:
    """Return an XML name without the prefix of its namespace: "x:row" is "row"."""
    return name.rpartition(":")[2]


def is_on(flag: str | None) -> bool:
    """Return whether an XML attribute says "true"."""
    return flag in ("1", "true")


def from_iso_format(text: str) -> object:
    """Return the date or time that an XML value gives. One with a time zone is left as text."""
    try:
        if ":" not in text:
            return date.fromisoformat(text)
        moment = datetime.fromisoformat(text) if "T" in text else time.fromisoformat(text)
    except ValueError:
        return text
    return text if moment.tzinfo else moment


class XmlReader:
    """Reads a part's XML as a stream, and builds no tree. A subclass says what to do at each tag.

    Attributes:
        on_start: What to call with an element's attributes, by its name without a prefix.
        on_end: What to call at an element's end.
        open_tags: The names of the elements around the current one, outermost first.
        texts: The pieces of text that were met since the subclass last cleared this list.
    """

    def __init__(self) -> None:
        self.on_start: dict[str, Callable[[XmlAttributes], None]] = {}
        self.on_end: dict[str, Callable[[], None]] = {}
        self.open_tags: list[str] = []
        self.texts: list[str] = []

    def read(self, parts: ZippedParts, path: str) -> None:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = _refuse_definitions
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self.texts.append
        blocks = self.blocks_to_parse(parts, path)
        bytes_given = 0
        try:
            for block in blocks:
                parts.source.allowance.spend(TAGS, block.count(b"<"), parts.place(path))
                parser.Parse(block, False)
                bytes_given += len(block)
                if len(self.open_tags) > _MAX_DEPTH:
                    raise ValueError(f"elements are nested more than {_MAX_DEPTH} deep")
                if bytes_given - parser.CurrentByteIndex > _LONGEST_TAG:
                    raise ValueError(f"a tag is longer than {_LONGEST_TAG // MB} MB")
            parser.Parse(b"", True)
        except (expat.ExpatError, ValueError, LookupError) as error:
            if isinstance(error, ExdateError) or is_an_interrupt(error):
                raise
            raise ValueError(f"in {self.position(path)}, {str(error)[:200]}") from None
        finally:
            # The handlers refer back to this reader. The command line turns the garbage collector
            # off, so that cycle would keep the reader's memory until the process ends.
            self.on_start = {}
            self.on_end = {}

    def blocks_to_parse(self, parts: ZippedParts, path: str) -> Iterator[bytes]:
        return parts.blocks(path)

    def position(self, path: str) -> str:
        """Say where the reader is, for a message about damage."""
        return path

    def _start(self, name: str, attributes: XmlAttributes) -> None:
        tag = without_prefix(name)
        if handler := self.on_start.get(tag):
            handler(attributes)
        self.open_tags.append(tag)

    def _end(self, _name: str) -> None:
        if handler := self.on_end.get(self.open_tags.pop()):
            handler()


def _refuse_definitions(_name: str, _system: object, _public: object, has_subset: bool) -> None:
    """Refuse a DOCTYPE that defines anything. Entities that refer to each other can be huge."""
    if has_subset:
        raise ValueError("a DOCTYPE defines entities, which no spreadsheet program writes")


class PartLink(NamedTuple):
    """One part's reference to another."""

    kind: str  # Such as "worksheet" or "styles".
    path: str


class LinkReader(XmlReader):
    """Reads the links from one part of an Excel workbook to others. "" is the workbook's root."""

    def __init__(self, parts: ZippedParts, path: str) -> None:
        super().__init__()
        self.by_id: dict[str, PartLink] = {}
        self._parts = parts
        self._worksheets_given: set[str] = set()
        self._folder, name = posixpath.split(path)
        self.on_start = {"Relationship": self._add}
        links_path = posixpath.join(self._folder, "_rels", f"{name}.rels")
        if links_path in parts:
            self.read(parts, links_path)

    def path_of(self, kind: str, usual_name: str) -> str | None:
        """Return the path of the part of this kind, or None if the workbook has none."""
        paths = [link.path for link in self.by_id.values() if link.kind == kind]
        paths.append(posixpath.join(self._folder, usual_name))
        return next((path for path in paths if path in self._parts), None)

    def path_of_worksheet(self, link_id: str) -> str | None:
        """Return a sheet's path, or None if it is a chart, a dialog or a macro.

        Ask once for each sheet. No two may share a part, or its rows would be read twice.
        """
        if link_id not in self.by_id:
            raise ValueError(f"a sheet's link {quoted(link_id)} leads nowhere")
        link = self.by_id[link_id]
        has_no_table = link.kind.lower().endswith(("chartsheet", "dialogsheet", "macrosheet"))
        if has_no_table:
            return None
        if _comparable(link.path) in self._worksheets_given:
            raise ValueError(f"two of its sheets are the same part, {quoted(link.path)}")
        self._worksheets_given.add(_comparable(link.path))
        return link.path

    def _add(self, attributes: XmlAttributes) -> None:
        target = attributes.get("Target", "")
        path = posixpath.normpath(posixpath.join(self._folder, target))
        if path not in self._parts:
            path = target  # Some programs give it from the root, with no slash in front.
        kind = posixpath.basename(attributes.get("Type", ""))
        self.by_id[attributes.get("Id", "")] = PartLink(kind, path)
