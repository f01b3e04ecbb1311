"""What each question takes. The ledger checks the values. A name that is not here is refused."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

PAGE, LONGEST_PAGE = 5_000, 50_000

_DATE = Field(description="A business date.", examples=["2022-03-16"])
Day = Annotated[str, _DATE]
AnyDay = Annotated[str | None, _DATE]
ActionId = Annotated[str, Field(description="The action's id.", examples=["111/2022"])]
Level = Literal["account", "member", "clearing-member"]


class Asked(BaseModel):
    model_config = ConfigDict(extra="forbid")

    def arguments(self) -> dict[str, Any]:
        """For the `Ledger` method."""
        return {name: value for name, value in vars(self).items() if value is not None}


class Known(Asked):
    known_at: str | None = Field(None, description="A commit number, or a time.")


class Paged(Known):
    limit: int = Field(PAGE, ge=1, le=LONGEST_PAGE, description="Rows in a page.")
    cursor: str | None = Field(None, description="From the page before, with the same question.")

    def arguments(self) -> dict[str, Any]:
        return {k: v for k, v in super().arguments().items() if k not in ("limit", "cursor")}


class AsOf(Asked):
    as_of: AnyDay = None


class Dated(Asked):
    date: Day


class Range(Asked):
    from_: AnyDay = Field(None, alias="from")
    to: AnyDay = None


class Holders(Asked):
    account: str | None = None
    member: str | None = None
    clearing_member: str | None = None


class Contracts(Asked):
    underlying: str | None = None
    contract: str | None = None


class Positions(Paged, Contracts, Holders, AsOf):
    pass


class OpenInterest(Positions):
    by: Literal["contract", "member"] = "contract"


class LargePositions(Positions):
    share: str = Field("5", description="A percentage of the open interest.")
    by: Level = "account"


class Changes(Positions):
    since: str = Field(description="A commit number, or a time.", examples=["1"])


class Journal(Positions, Range):
    cause: str | None = None
    actor: str | None = None
    commit: int | None = None
    back_dated: bool = False


class EndOfDay(Paged, Contracts, Holders, Dated):
    to: AnyDay = None


class Statement(Paged, Holders, Dated):
    by: Level = "account"


class History(Paged, AsOf):
    account: str
    contract: str = Field(examples=["15JUN22 AGL PHY"])


class Actions(Paged, AsOf):
    id: str | None = None
    underlying: str | None = None


class Allocation(Paged, Contracts, Holders):
    id: ActionId


class Prices(Paged, Contracts, AsOf, Range):
    pass


class Accounts(Paged, Holders, AsOf):
    pass


class Check(Paged, AsOf):
    pass


class Commits(Known):
    limit: int = Field(20, ge=1, le=LONGEST_PAGE, description="How many of the latest.")


class Replay(Known):
    ex_date: Day


class Verify(Asked):
    head: str | None = Field(None, description="A hash that must be in the chain.")


class Feed(Asked):
    after: int = Field(0, ge=0, description="The last commit that you have handled.")
    hash: str | None = Field(None, description="That commit's hash.")
    limit: int = Field(100, ge=1, le=1_000, description="Commits in a page.")


class Report(Replay):
    format: Literal["html", "xlsx"] = "html"


class PositionReport(Known, Contracts, Holders, Dated):
    format: Literal["xml", "fix"] = "xml"


class Reconcile(Known, Contracts, Holders, AsOf):
    decimal_mark: Literal["point", "comma"] | None = None


class Document(Known):
    id: ActionId
