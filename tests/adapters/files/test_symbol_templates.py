"""Templates are checked, cost little, and never read a symbol as another contract."""

import random
import time
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal

import pytest
from exdate import ExdateError
from exdate.adapters.files.layout import read_layout
from exdate.adapters.files.symbol_templates import MAX_TEMPLATES
from exdate.adapters.files.symbols import SymbolReader
from exdate.domain.market import DEFAULT_MARKET

from tests.book import refused

MONTHS = "January February March April May June July August September October November December"


def reader(*templates, **layout):
    return SymbolReader(read_layout({"symbols": templates, **layout}, DEFAULT_MARKET)[0])


@pytest.mark.parametrize(
    ("template", "cause"),
    [
        ("{underlying}{strke}", 'at character 13, unknown part: "strke". Did you mean strike?'),
        ("{underlying", 'at character 1, the brace "{" has no partner'),
        ("{underlying}}", 'at character 13, the brace "}" has no partner'),
        ("{underlying}{expiry}", "at character 13, the expiry needs its format"),
        ("{expiry:%y%j}", '"%j" is no part of a date'),
        ("{expiry:%y%m%}", '"%" is no part of a date'),
        ("{expiry:%m%b}", "the month is given a second time"),
        ("{strike} {strike}", "at character 10, the strike is given a second time"),
        ("{strike/0}", "a whole divisor above zero"),
        ("{strike/2.5}", "a whole divisor above zero"),
        ("{strike:99}", "a width of up to 15"),
        ("{right:x}", "takes nothing after its name"),
        ("{underlying.__class__}", "unknown part"),
        ("(a+)+$", "not a regular expression"),
        ("{underlying}" + "x" * 200, "longer than 200 characters"),
    ],
)
def test_a_bad_template_is_refused_with_its_place_and_cause(template, cause):
    with refused("the layout", "symbols, template 2", cause) as caught:
        reader("osi", template)
    assert caught.value.code == "invalid_layout"


def test_a_layout_has_a_limited_number_of_templates():
    with refused("17 templates", "the limit is 16"):
        reader(*["osi"] * 17)


def test_the_worst_templates_and_symbols_cost_little():
    template = "{underlying}{strike}{right}{settlement}{expiry:%B}x"
    ones = {"1" * width: "call" for width in range(1, 30)}
    words = {"right": ones, "settlement": dict.fromkeys(ones, "PHY")}
    symbols = reader(*[template] * MAX_TEMPLATES, words=words)
    started = time.process_time()
    found = [symbols.parts("1" * length) for length in (*range(10, 70, 5), 32_000)]
    assert time.process_time() - started < 0.5
    assert not any(found)


# Any contract, written by a template, reads back as itself or is refused.


def random_contract(r):
    alphabet = r.choice(["ABCDEFGHILMNOPSTU", "ACLPUT0123456789", "0123456789", "CP1"])
    underlying = "".join(r.choices(alphabet, k=r.randint(1, 7)))
    if r.random() < 0.1:
        underlying += r.choice("&-") + r.choice(alphabet)
    expiry = date(2000, 1, 1) + timedelta(r.randrange(36_500))
    if r.random() < 0.25:
        return underlying, expiry, None, None
    strike = Decimal(r.randint(1, 10 ** r.randint(1, 5))) / r.choice([1, 1, 2, 10, 100])
    return underlying, expiry, strike, r.choice("CP")


def random_spelling(r, contract, separators):
    """Return a random template, and the symbol that it gives for a contract."""
    underlying, expiry, strike, right = contract
    month = MONTHS.split()[expiry.month - 1]
    letter = "FGHJKMNQUVXZ"[expiry.month - 1]
    date_pieces = [
        ("%d", f"{expiry.day:02}"),
        r.choice([("%m", f"{expiry.month:02}"), ("%b", month[:3]), ("%B", month), ("%L", letter)]),
        r.choice([("%y", f"{expiry.year % 100:02}"), ("%Y", str(expiry.year))]),
    ]
    r.shuffle(date_pieces)
    codes, texts = zip(*date_pieces, strict=True)
    between = r.choice(["", "", "/", "-", " ", "'"])
    pieces = [
        ("{underlying}", underlying),
        (f"{{expiry:{between.join(codes)}}}", between.join(texts)),
    ]
    if strike:
        divisor = r.choice([100, 200, 1000, 10_000])
        strike_pieces = [
            ("{strike}", f"{strike:f}"),
            ("{strike}", f"{strike:.3f}"),
            (f"{{strike/{divisor}}}", f"{int(strike * divisor):0{r.randint(1, 9)}}"),
            (f"{{strike/{divisor}:10}}", f"{int(strike * divisor):010}"),
        ]
        pieces.append(r.choice(strike_pieces))
        pieces.append(("{right}", r.choice([right, {"C": "Call", "P": "Put"}[right]])))
    r.shuffle(pieces)
    template = symbol = r.choice(["", "", "-", "O:"])
    for slot, text in pieces:
        separator = r.choice(separators)
        template += slot + r.choice(["", " "]) + separator
        symbol += text + r.choice(["", "", "   "]) + separator
    return template, r.choice([str.upper, str.lower, str])(symbol)


def read_back(template, symbol):
    """Return the contract that a symbol is read as, or None if it is refused."""
    with suppress(ExdateError):
        if parts := reader(template).parts(symbol):
            return parts.underlying, parts.expiry, parts.strike, parts.right
    return None


@pytest.mark.parametrize("seed", range(4))
def test_a_contract_reads_back_as_itself_or_is_refused(seed):
    r = random.Random(seed)
    count_read = 0
    for _ in range(500):
        contract = random_contract(r)
        template, symbol = random_spelling(r, contract, ["", "", "", "-", ".", "_", "1", "C"])
        found = read_back(template, symbol)
        assert found in (contract, None), (template, symbol)
        count_read += found is not None
    assert 400 < count_read < 500


@pytest.mark.parametrize("seed", range(2))
def test_a_contract_whose_parts_are_set_apart_is_never_refused(seed):
    r = random.Random(seed)
    for _ in range(500):
        contract = random_contract(r)
        template, symbol = random_spelling(r, contract, ["_", ":", "|"])
        assert read_back(template, symbol) == contract, (template, symbol)


def test_every_standard_option_symbol_reads_back_padded_or_not():
    r = random.Random(0)
    for _ in range(500):
        underlying, expiry, _, _ = random_contract(r)
        root = underlying[:5].rstrip("&-")
        thousandths = r.randint(1, 99_999_999)
        right = r.choice("CP")
        symbol = f"{root:{r.choice([1, 6])}}{expiry:%y%m%d}{right}{thousandths:08}"
        assert read_back("osi", symbol) == (root, expiry, Decimal(thousandths) / 1000, right)
