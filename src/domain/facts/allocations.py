"""Given allocations: the clearing house's own figure for what a holding became."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar
from urllib.parse import quote

from .. import contracts, values
from ..errors import ExdateError
from ..input_types import ContractLike, FigureLike
from ..values import check_name_fields, set_frozen_fields


@dataclass(frozen=True, slots=True, kw_only=True)
class GivenAllocation:
    """What one holding became in a corporate action, in place of the ledger's own rounding.

    It counts only while `before` is what the ledger says was held. Give figures as `Decimal`, `int`
    or text. A float is refused.

    Attributes:
        action: The action's id.
        account: The account.
        contract: The contract's code on the last day to trade.
        before: The contracts held before the action, negative for a short. It is not zero.
        after: The contracts held after it. It has the sign of `before`, or is zero.

    Raises:
        ExdateError: `invalid_value`, `invalid_contract` or `limit_exceeded`.
    """

    kind: ClassVar[str] = "allocation"

    action: str
    account: str
    contract: str
    before: int
    after: int

    if TYPE_CHECKING:  # It takes more types than it holds. See `input_types`.

        def __init__(
            self,
            *,
            action: str,
            account: str,
            contract: ContractLike,
            before: FigureLike,
            after: FigureLike,
        ) -> None: ...

    def __post_init__(self) -> None:
        check_name_fields(self, "action", "account")
        set_frozen_fields(self, contract=contracts.checked(self.contract).code)
        set_frozen_fields(self, before=values.whole(self.before, "before"))
        set_frozen_fields(self, after=values.whole(self.after, "after"))
        changes_side = self.before * self.after < 0
        if self.before == 0 or changes_side:
            raise ExdateError(
                f"{self.before} cannot become {self.after}: a holding keeps its side, and a short "
                "is negative.",
                "invalid_value",
            )

    @property
    def id(self) -> str:
        """What identifies it: ACTION:ACCOUNT:CONTRACT, with the action's id percent-encoded."""
        return f"{allocation_id_prefix(self.action)}{self.account}:{self.contract}"

    def __str__(self) -> str:
        held = f"{self.account}'s {self.before} of {self.contract}"
        return f"the allocation of {self.after} for {held} in {self.action}"


def allocation_id_prefix(action: str) -> str:
    """Return the text with which the ids of all of an action's given allocations start."""
    # An action's id may hold a colon. Unencoded, the prefix for "A" would also match "A:1".
    return f"{quote(action)}:"
