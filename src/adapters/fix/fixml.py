"""The FIXML form. Real files often fail the schema and have no namespace, so local names count."""

from collections.abc import Iterable, Iterator, Mapping
from xml.parsers import expat

from ...domain.errors import ExdateError, quoted
from .message import MAX_MESSAGE, POSITION_REPORT, TRADE_REPORT, Fields, Message, Side, named

MAX_DEPTH = 32

_KINDS = {"TrdCaptRpt": TRADE_REPORT, "PosRpt": POSITION_REPORT}
_AROUND = ("FIXML", "Batch")


def _tags(pairs: str) -> dict[str, str]:
    return dict(pair.split("=") for pair in pairs.split())


_INSTRUMENT = _tags(
    "Sym=55 ID=48 Src=22 IDSrc=22 Desc=107 SecTyp=167 CFI=461 MatDt=541 Mat=541 StrkPx=202 "
    "Strk=202 PutCall=201 StrkCcy=947 SettlMeth=1193 PxQteCcy=1524 Sfx=65 SubTyp=762"
)
_REPORTS = {
    TRADE_REPORT: _tags(
        "RptID=571 RptRefID=572 TrdID=1003 OrigTrdID=1126 TransTyp=487 RptTyp=856 TrdRptStat=939 "
        "ExecTyp=150 MLegRptTyp=442 MLEGRptTyp=442 LastQty=32 LastPx=31 TrdDt=75 Ccy=15 PxTyp=423 "
        "QtyTyp=854 ExecID=17 MtchID=880 ReversalInd=700"
    ),
    POSITION_REPORT: _tags("RptID=721 BizDt=715 Acct=1 Rslt=728"),
}
_HEADER = _tags("PosDup=43 PosRsnd=97")
_SIDE = _tags("Side=54 Acct=1 SideQty=1009 Ccy=15")
_PARTY = _tags("ID=448 Src=447 IDSrc=447 R=452")
_QUANTITY = _tags("Typ=703 Long=704 Short=705")
_TRADE_LEG = _tags("LastPx=31 LastQty=32 Qty=687")
_LEG = _INSTRUMENT | _tags("Side=624 Ccy=15 RatioQty=623")


def messages(blocks: Iterable[bytes], encoding: str | None = None) -> Iterator[Message]:
    reader, fed = _FixmlParser(encoding), 0
    for block in _with_end(blocks):
        fed += len(block)
        try:
            reader.parser.Parse(block, not block)
        except (expat.ExpatError, LookupError, ValueError) as error:
            yield from reader.take()
            raise ExdateError(
                f"the XML is malformed or cut short: {error}.", "malformed_message"
            ) from None
        except ExdateError:
            yield from reader.take()
            raise
        yield from reader.take()
        reader.refuse_if_long(fed)


def _with_end(blocks: Iterable[bytes]) -> Iterator[bytes]:
    yield from filter(None, blocks)
    yield b""


class _FixmlParser:
    def __init__(self, encoding: str | None) -> None:
        self.parser = expat.ParserCreate(encoding)
        self.parser.StartDoctypeDeclHandler = self._refuse_doctype
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end
        self._done: list[Message] = []
        self._message: Message | None = None
        self._path: list[str] = []  # Within the message.
        self._around: list[
            tuple[str | None, int]
        ] = []  # What each says that it holds, and from when.
        self._count = self._since = 0

    def take(self) -> list[Message]:
        done, self._done = self._done, []
        return done

    def refuse_if_long(self, reached: int) -> None:
        if reached - self._since > MAX_MESSAGE:
            raise ExdateError(
                f"it is longer than the limit of {MAX_MESSAGE:,} bytes.", "limit_exceeded"
            )

    def _refuse_doctype(self, *_: object) -> None:
        raise ExdateError("FIXML with a DOCTYPE is not read. Take it out.", "malformed_message")

    def _start(self, qualified: str, attributes: dict[str, str]) -> None:
        name, path = qualified.rpartition(":")[2], self._path
        if len(path) + len(self._around) >= MAX_DEPTH:
            raise ExdateError(
                f"it is nested deeper than the limit of {MAX_DEPTH}.", "limit_exceeded"
            )
        if self._message:
            path.append(name)
            if name in _KINDS:
                raise ExdateError(f"a {name} lies inside a {quoted(path[0])}.", "malformed_message")
            if len(path) < 4 and self._message.kind in _REPORTS:
                _read_part(self._message, path[1:], attributes)
        elif name in _AROUND:
            self._around.append((attributes.get("TotMsg"), self._count))
        else:
            path.append(name)
            self._message = Message(_KINDS.get(name, f"<{name[:40]}>"))
            _fill(self._message.fields, _REPORTS.get(self._message.kind, {}), attributes)

    def _end(self, _: str) -> None:
        if not self._message:
            said, start = self._around.pop()
            if said is not None and said.strip().lstrip("0") != str(self._count - start).lstrip(
                "0"
            ):
                raise ExdateError(
                    f"its batch has {self._count - start} messages, but TotMsg says "
                    f"{quoted(said)}.",
                    "malformed_message",
                )
        elif (name := self._path.pop()) and not self._path:
            self.refuse_if_long(self.parser.CurrentByteIndex)
            if name != "Hdr":
                self._done.append(self._message)
                self._count += 1
            self._message, self._since = None, self.parser.CurrentByteIndex


def _read_part(message: Message, path: list[str], attributes: Mapping[str, str]) -> None:
    match path:
        case ["RptSide", "Pty"]:
            message.sides[-1].parties.append(_fill({}, _PARTY, attributes))
        case ["Instrmt"]:
            _fill(message.fields, _INSTRUMENT, attributes)
        case ["RptSide"]:
            message.sides.append(Side(_fill({}, _SIDE, attributes), []))
        case ["Pty"]:
            message.parties.append(_fill({}, _PARTY, attributes))
        case ["Qty"]:
            message.quantities.append(_fill({}, _QUANTITY, attributes))
        case ["TrdLeg"]:
            message.legs.append(_fill({}, _TRADE_LEG, attributes))
        case ["TrdLeg", "Leg"]:
            _fill(message.legs[-1], _LEG, attributes)
        case ["Undly"] if "Sym" in attributes:
            message.fields.setdefault("311", attributes["Sym"])
        case ["Hdr"]:
            _fill(message.fields, _HEADER, attributes)


def _fill(fields: Fields, tags: Mapping[str, str], attributes: Mapping[str, str]) -> Fields:
    for name, value in attributes.items():
        if (tag := tags.get(name)) and fields.setdefault(tag, value) != value:
            raise ExdateError(f"{named(tag)} is given twice.", "malformed_message")
    return fields
