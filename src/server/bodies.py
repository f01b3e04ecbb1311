"""What each write takes. Figures are text or whole numbers, and never floats."""

from typing import Annotated, Any, Literal

from fastapi import UploadFile
from pydantic import Field, StrictInt

from ..adapters.files.source import Upload
from ..domain.entries import Balance, Exercise, Trade, Transfer
from ..domain.errors import ExdateError, Faults
from ..domain.registers import Membership, Price
from . import parameters as p
from .parameters import ActionId, AnyDay, Asked, Day

Figure = Annotated[str | StrictInt, Field(examples=["779.00"])]
Quantity = Annotated[StrictInt | str, Field(examples=[100])]
Contract = Annotated[str, Field(examples=["15JUN22 AGL PHY"])]


class Signed(Asked):
    """These may also stand in the query. The actor is the token's name."""

    reason: str | None = None
    dry_run: bool = False


def merged(body: Asked, query: Asked) -> dict[str, Any]:
    arguments = body.arguments()
    for name, value in query.arguments().items():
        if value is not False and arguments.get(name) not in (None, False, value):
            raise ExdateError(f"{name} differs between the body and the query.", "invalid_argument")
        arguments[name] = arguments.get(name) or value
    return arguments | ({"layout": upload(arguments["layout"])} if "layout" in arguments else {})


def upload(file: UploadFile) -> Upload:
    return Upload(
        (file.filename or "upload").replace("\\", "/").rpartition("/")[2][-200:], file.file
    )


class NewTrade(Asked):
    trade_id: str
    trade_date: Day
    contract: Contract
    quantity: Quantity
    price: Figure
    buyer: str | None = None
    seller: str | None = None


class NewBalance(Asked):
    date: Day
    account: str
    contract: Contract
    quantity: Quantity
    price: Figure | None = None


class NewTransfer(Asked):
    transfer_id: str
    date: Day
    contract: Contract
    quantity: Quantity
    from_account: str | None = None
    to_account: str | None = None
    price: Figure | None = None
    gives_up: str | None = None


class NewExercise(Asked):
    exercise_id: str
    date: Day
    account: str
    contract: Contract
    quantity: Quantity


class NewMembership(Asked):
    account: str
    member: str
    clearing_member: str
    start: AnyDay = None


class NewPrice(Asked):
    date: Day
    contract: Contract
    price: Figure
    size: Figure | None = None


_FACTS = {
    "accounts": Membership,
    "prices": Price,
    "balances": Balance,
    "trades": Trade,
    "transfers": Transfer,
    "exercises": Exercise,
}


class Records(Signed):
    trades: list[NewTrade] = Field(default_factory=list)
    balances: list[NewBalance] = Field(default_factory=list)
    transfers: list[NewTransfer] = Field(default_factory=list)
    exercises: list[NewExercise] = Field(default_factory=list)
    accounts: list[NewMembership] = Field(default_factory=list)
    prices: list[NewPrice] = Field(default_factory=list)
    amend: bool = False

    def arguments(self) -> dict[str, Any]:
        faults, records, rest = Faults(), [], super().arguments()
        for name, build in _FACTS.items():
            for number, given in enumerate(rest.pop(name), 1):
                with faults.at((name, number)):
                    records.append(build(**given.arguments()))
        faults.refuse_if_any()
        return {"records": records, **rest}


class Import(Signed):
    files: list[UploadFile]
    layout: UploadFile | None = None
    kind: str | None = None
    amend: bool = False
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    decimal_mark: Literal["point", "comma"] | None = None


class Announce(Signed):
    file: UploadFile
    amend: bool = False


class Reconciling(p.Reconcile):
    file: UploadFile
    layout: UploadFile | None = None


class OfAnAction(Signed):
    id: ActionId


class Apply(OfAnAction):
    close: Figure | None = None
    fx: Figure | None = None
    factor: Figure | None = None
    strike_factor: Figure | None = None
    allocation: Literal["nearest", "balanced", "member"] = "nearest"
    insist: bool = False


class Cancelling(Signed):
    id: str
    kind: str | None = None


class Undo(Signed):
    commit: StrictInt


class Expire(Signed, p.Dated):
    exercise: bool = False
    amend: bool = False

    def arguments(self) -> dict[str, Any]:
        rest = super().arguments()
        return {"through": rest.pop("date"), **rest}


class CloseDay(Signed, p.Dated):
    insist: bool = False


class DeclareClosure(Signed, p.Dated):
    withdraw: bool = False
