"""The body of `records`, the route that takes entries and facts as JSON."""

from typing import Annotated, Any

from pydantic import Field, StrictInt

from ..domain.errors import Faults
from ..domain.facts.abandonments import Abandonment
from ..domain.facts.allocations import GivenAllocation
from ..domain.facts.cash import Cash, Distribution
from ..domain.facts.memberships import Membership
from ..domain.facts.prices import Price
from ..domain.positions.entries import Balance, Exercise, Trade, Transfer
from .arguments import AFigure as Figure
from .arguments import Model

DateField = Annotated[
    str,
    Field(
        description="A business date.",
        examples=["2022-03-16"],
        json_schema_extra={"format": "date"},
    ),
]
Quantity = Annotated[StrictInt | str, Field(examples=[100])]
ContractField = Annotated[str, Field(examples=["15JUN22 AGL PHY"])]


class NewTrade(Model):
    trade_id: str
    trade_date: DateField
    contract: ContractField
    quantity: Quantity
    price: Figure
    buyer: str | None = None
    seller: str | None = None


class NewBalance(Model):
    date: DateField
    account: str
    contract: ContractField
    quantity: Quantity
    price: Figure | None = None


class NewTransfer(Model):
    transfer_id: str
    date: DateField
    contract: ContractField
    quantity: Quantity
    from_account: str | None = None
    to_account: str | None = None
    price: Figure | None = None
    gives_up: str | None = None


class NewExercise(Model):
    exercise_id: str
    date: DateField
    account: str
    contract: ContractField
    quantity: Quantity


class NewMembership(Model):
    account: str
    member: str
    clearing_member: str
    start: DateField | None = None


class NewPrice(Model):
    date: DateField
    contract: ContractField
    price: Figure
    size: Figure | None = None
    open_interest: Quantity | None = None


class NewCash(Model):
    cash_id: str
    date: DateField
    account: str
    amount: Figure
    type: str


class NewDistribution(Model):
    date: DateField
    contract: ContractField
    amount: Figure
    type: str


class NewAllocation(Model):
    action: str
    account: str
    contract: ContractField
    before: Quantity
    after: Quantity


class NewAbandonment(Model):
    abandonment_id: str
    date: DateField
    account: str
    contract: ContractField
    quantity: Quantity


_FACTS = {
    "accounts": Membership,
    "prices": Price,
    "balances": Balance,
    "trades": Trade,
    "transfers": Transfer,
    "exercises": Exercise,
    "cash": Cash,
    "distributions": Distribution,
    "allocations": GivenAllocation,
    "abandonments": Abandonment,
}


class NewTerms(Model):
    terms: dict[str, Any] = Field(description="As in a terms file. Figures are text.")
    amend: bool = False
    reason: str | None = None
    dry_run: bool = False
    propose: bool = False


class Records(Model):
    trades: list[NewTrade] = Field(default_factory=list)
    balances: list[NewBalance] = Field(default_factory=list)
    transfers: list[NewTransfer] = Field(default_factory=list)
    exercises: list[NewExercise] = Field(default_factory=list)
    accounts: list[NewMembership] = Field(default_factory=list)
    prices: list[NewPrice] = Field(default_factory=list)
    cash: list[NewCash] = Field(default_factory=list)
    distributions: list[NewDistribution] = Field(default_factory=list)
    allocations: list[NewAllocation] = Field(default_factory=list)
    abandonments: list[NewAbandonment] = Field(default_factory=list)
    amend: bool = False
    reason: str | None = None
    dry_run: bool = False
    propose: bool = False

    def arguments(self) -> dict[str, Any]:
        faults, records, rest = Faults(), [], super().arguments()
        for name, build in _FACTS.items():
            for number, given in enumerate(rest.pop(name), 1):
                with faults.at((name, number)):
                    records.append(build(**given.arguments()))
        faults.refuse_if_any()
        return {"records": records, **rest}
