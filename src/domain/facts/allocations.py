"""Given allocations: the clearing house's own figure for what a holding became."""

from dataclasses import dataclass
from typing import ClassVar
from urllib.parse import quote

from .. import contracts, values
from ..errors import ExdateError
from ..values import check_name_fields, set_frozen_fields


@dataclass(frozen=True, slots=True, kw_only=True)
class GivenAllocation:
    """What a holding became in an action. It counts only while `before` is what was held."""

    kind: ClassVar[str] = "allocation"

    action: str
    account: str
    contract: str  # As on LDT.
    before: int
    after: int

    def __post_init__(self) -> None:
        check_name_fields(self, "action", "account")
        set_frozen_fields(self, contract=contracts.checked(self.contract).code)
        set_frozen_fields(
            self, **{name: values.whole(getattr(self, name), name) for name in ("before", "after")}
        )
        if not self.before or self.before * self.after < 0:
            raise ExdateError(
                f"{self.before} cannot become {self.after}: a holding keeps its side, and a short "
                "is negative.",
                "invalid_value",
            )

    @property
    def id(self) -> str:
        return f"{allocations_of(self.action)}{self.account}:{self.contract}"

    def __str__(self) -> str:
        held = f"{self.account}'s {self.before} of {self.contract}"
        return f"the allocation of {self.after} for {held} in {self.action}"


def allocations_of(action: str) -> str:
    """How their ids start."""
    return f"{quote(action)}:"
