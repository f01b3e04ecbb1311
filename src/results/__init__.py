"""What the `Ledger`'s methods return. The command line's JSON has the same fields.

Quantities are whole contracts, negative for a short. `long` and `short` totals are never negative.
Prices and money are Decimals. Factors are fractions that print as decimals where they can.

Every result type extends `JsonForm`, which gives it `to_dict`.

    receipts        what each write returns
    rows            the containers of a query's rows, and the report on how a file was read
    pages           the JSON around a query's rows; it is not public
    arrow_tables    converts rows to Arrow, for `to_arrow`; it is not public
    positions       holdings, open interest, breaks and a position's history
    actions         corporate actions, and what they did
    money           dues, statements and deliveries
    cash_lines      cash entries, and what distributions pay to each account
    business_calendar  the days on which the market has a session
    checklist       the steps of the next day to close
    regulator       the journal, large positions, and who recorded each price and membership
    audit           commits, proposals, and the outcome of a replay or a verification
    proposals       what a proposal would do, line by line and added up
    audit_trail     what people decided about a replayed day, and changed afterwards
    replay_verdict  the rules that give a replay its verdict; it is not public
"""

from ..domain.actions import Document as Document
from ..domain.actions import Rounding as Rounding
from ..domain.arithmetic import Exact as Exact
from ..domain.commits import SourceFile as SourceFile
from ..domain.controls.finding import Finding as Finding
from ..domain.errors import Caution as Caution
from ..domain.errors import Fault as Fault
from ..domain.errors import LedgerWarning as LedgerWarning
from ..domain.market import Market as Market
from ..domain.valuation.dues import MoneyMoved as MoneyMoved
from ..domain.valuation.dues import Party as Party
from .actions import *  # noqa: F403
from .audit import *  # noqa: F403
from .audit_trail import *  # noqa: F403
from .business_calendar import *  # noqa: F403
from .cash_lines import *  # noqa: F403
from .checklist import *  # noqa: F403
from .money import *  # noqa: F403
from .positions import *  # noqa: F403
from .proposals import *  # noqa: F403
from .receipts import *  # noqa: F403
from .regulator import *  # noqa: F403
from .rows import *  # noqa: F403

# Every class imported above, and none of the submodules.
__all__ = [name for name in dir() if name[0].isupper()]
