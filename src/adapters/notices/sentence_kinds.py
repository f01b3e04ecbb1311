"""The kinds of sentence that the notice reader knows, as data for `unread_text`.

A kind has a cue, and a vocabulary. A sentence is of that kind if it has the cue, and no word from
outside the vocabulary. So an added "not", "only" or "unless" makes it unknown, as does a figure.

The words are in lower case. A word in capitals stands for something that was read:

    CODE      the underlying's code             DIVIDEND  a dividend, with its amount
    COMPANY   a word of the company's name      RATIO     the ratio of a split or a consolidation
    CURRENCY  the dividend's currency           REPLACES  a statement that replaces another notice
    EXDATE    the Ex-date                       DATE      any other date
    LDT       the last day to trade             NUMBER    any other figure but zero

Punctuation splits words, so "JSE's" is "jse" and "s". Some words are the JSE's own: "gwen" is from
its address in Gwen Lane, "itac" is its Integrated Trading and Clearing project, "wmr" is a fixing
of exchange rates, and "formular" allows for a misspelling.
"""

import re
from typing import NamedTuple

# Any sentence may have these.
_SMALL_WORDS = "a an and are as at be by for in is it of on the this to will with"

# The words of headings and of the letterhead, which need no verb and end with no full stop. Any
# sentence may follow a run of them.
HEADING_WORDS = frozenset(
    """
    COMPANY CODE additional adjustment adjustments allocation and bond calculation cash cfd code
    commodity consolidation contract contracts corporate currency date derivatives designation
    dividend division equity etp events example exchange exchanges factor federation for future
    futures gwen holders important instrument interest johannesburg jse lane limited market member
    name note notice notices number of on one option options please position positions rate
    relates sample sandown sandton south africa special split square stock sub subdivision subject
    surname t f tel the to treatment type where world
    """.split()  # noqa: SIM905
)


class SentenceKind(NamedTuple):
    cue: re.Pattern[str]  # It is looked for in the sentence's words, with a space between each.
    vocabulary: frozenset[str]


def _kind(cue: str, words: str) -> SentenceKind:
    return SentenceKind(re.compile(rf"\b(?:{cue})\b"), frozenset(f"{_SMALL_WORDS} {words}".split()))


SENTENCE_KINDS = {
    "cites the contract specifications": _kind(
        "specifications",
        """NUMBER attention contract drawn equity futures individual member members notice options s
        section specifications states which""",
    ),
    "says that the exchange may adjust contracts": _kind(
        "reserves|aware",
        """adjust adjustment adjustments adopt adopted any anybody aware corporate deal deems
        derivatives equity event events extraordinary fit from future futures holders implication
        instrument interested jse make manner may members notify occur option options or other
        parties position procedure relation reserves right share should single stock subject such
        that time trading underlying which""",
    ),
    "lists kinds of corporate event": _kind(
        "such events|events such",
        """adjustment can capitalisation events example include issues lead mergers overs rights
        such take takeovers unbundlings""",
    ),
    "declares a dividend": _kind(
        "DIVIDEND",
        """CODE COMPANY DIVIDEND announced cash declared declares final get gross has holders
        interim one ordinary other receive shareholders special""",
    ),
    "says that the cash dividend is not adjusted for": _kind(
        "cash DIVIDEND which earns no adjustment",
        "DIVIDEND adjustment cash earns no ordinary other which",
    ),
    "says that there are two dividends": _kind("two payments", "get holders payments together two"),
    "says that an amount is before tax": _kind(
        "(?:gross of|before|subject to)(?: any| dividends?)? withholding tax",
        "NUMBER amount amounts any before dividend dividends gross subject tax withholding",
    ),
    "gives a ratio": _kind("RATIO", "CODE COMPANY RATIO held holders shareholders"),
    "says how a dividend is converted": _kind(
        "converted to zar",
        """6pm CURRENCY based cash closing converted determined dividend dividends eod exchange
        fixing jse ldt prevailing price rate special spot using wmr zar""",
    ),
    "gives the Ex-date or LDT": _kind(
        "EXDATE ex ?date|LDT l(?:dt|td)|business on LDT|ex ?date (?:is )?EXDATE|ldt (?:is )?LDT",
        """CODE EXDATE LDT action adjustments before book business changes close corporate counts
        date ex exdate following held instance ldt ltd made opens positions regard regards stands
        therefore trading what whatever""",
    ),
    "says which contracts are adjusted": _kind(
        "all contracts where CODE|these contracts include",
        "CODE adjustments all contracts include made position share these underlying where",
    ),
    "says that a factor is applied": _kind(
        "(?:following|same|position|options) factor|require futures and options",
        """above actions adjusted applying based certain closed corporate determined done example
        factor following formula formular futures increased methodologies new opened option options
        per position positions published relevant require same strikes types""",
    ),
    "explains rounding": _kind(
        "rounding|nearest whole contract",
        """action adjusted application contract contracts corporate current decimal determines down
        factor key multiplied nearest number often or part position positions processing result
        results rounded rounding therefore total up values which whole""",
    ),
    "says that a small position may not grow": _kind(
        "smaller positions",
        "additional contracts depending factor may not positions receive result smaller",
    ),
    "says that contracts move at zero": _kind(
        "zero value|value of zero",
        """additional adjusted closed contracts created existing initial new opened out positions
        strike value zero""",
    ),
    "defines the spot price": _kind(
        "closing price of the underlying",
        "LDT closing ldt official price share spot underlying",
    ),
    "opens a worked example": _kind(
        "(?:if|that) the (?:official )?closing price|if the old strike|and so",
        """LDT NUMBER apply closing following if ldt official old price r share shares so strike
        supposing take that underlying would zar""",
    ),
    "points to the exchange's guidance": _kind(
        "guidance note|itac",
        """NUMBER actions adjustment below corporate details distributed enhanced guidance has
        implementation issued itac jse link note october please position process published refer
        section see specifically treatment""",
    ),
    "says where to ask, or to find the notice": _kind(
        "queries|website",
        """any available contact e email have jse mail market notice notices please queries
        regarding should website you""",
    ),
    "replaces an earlier notice": _kind(
        "REPLACES",
        """DATE NUMBER REPLACES announcement circular dated issued market note notice please revised
        that""",
    ),
    "says that the notice is a sample": _kind(
        "exdate s demo|those of a real event|text is not the jse s",
        "demo event exdate figures jse not real s text those written",
    ),
}
