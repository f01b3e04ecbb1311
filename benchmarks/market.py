"""A seeded market: one underlying, forty contracts, and five legs to a position on average."""

import random
from datetime import date, timedelta
from itertools import islice
from pathlib import Path

LDT, EX_DATE, AS_OF = date(2024, 7, 12), date(2024, 7, 15), date(2024, 7, 5)
_EXPIRIES = ("16SEP24", "13DEC24", "17MAR25", "13JUN25")
_SERIES = (
    "CSH",
    "CSH DN",
    *(f"CSH {strike}{side}" for strike in range(2700, 3100, 100) for side in "CP"),
)
CONTRACTS = [f"{expiry} AVGOI {series}" for expiry in _EXPIRIES for series in _SERIES]
_DAYS = [day for n in range(12) if (day := date(2024, 7, 1) + timedelta(n)).weekday() < 5]

SPLIT = f"""id = "split"
kind = "subdivision"
underlying = "AVGOI"
ex_date = {EX_DATE}
resultant = 10
source = 1
"""


def account(number: int) -> str:
    return f"A{number:06}"


def write_trades(path: Path, legs: int, seed: int = 1, *, only_openers: bool = False) -> None:
    """The first trades open every position. The rest fall at random, in date order."""
    rng, trades, accounts = random.Random(seed), legs // 2, legs // 5 // len(CONTRACTS)
    openers = [(code, n, n + 1) for code in CONTRACTS for n in range(0, accounts - 1, 2)]
    rng.shuffle(openers)
    with path.open("w") as file:
        file.write("trade_id,trade_date,contract,quantity,price,buyer,seller\n")
        for n in range(len(openers) if only_openers else trades):
            if n < len(openers):
                code, buyer, seller = openers[n]
            else:
                code, (buyer, seller) = rng.choice(CONTRACTS), rng.sample(range(accounts), 2)
            day, cents = _DAYS[n * len(_DAYS) // trades], rng.randrange(280_000, 320_000)
            file.write(
                f"T{n:08},{day},{code},{rng.randint(1, 500)},{cents // 100}.{cents % 100:02},"
                f"{account(buyer)},{account(seller)}\n"
            )


def write_sides(trades: Path, path: Path) -> None:
    """The same trades, with a row for each side."""
    with trades.open() as source, path.open("w") as file:
        next(source)
        file.write("trade_id,trade_date,contract,quantity,price,account,side\n")
        for line in source:
            terms, buyer, seller = line.rstrip().rsplit(",", 2)
            file.write(f"{terms},{buyer},buy\n{terms},{seller},sell\n")


def write_fix(trades: Path, tag_value: Path, fixml: Path) -> None:
    """The same trades, as TradeCaptureReports in both forms."""
    with trades.open() as source, tag_value.open("wb") as raw, fixml.open("w") as xml:
        xml.write("<FIXML><Batch>\n")
        for n, line in enumerate(islice(source, 1, None), 1):
            id, day, code, quantity, price, buyer, seller = line.rstrip().split(",")
            parties = "453=2|448=M1|447=D|452=1|448=C1|447=D|452=4"
            body = (
                f"35=AE|49=CCP|56=US|34={n}|52=20240712-14:00:00.000|571=R{n}|1003={id}|487=0|856=0|"
                f"55=AVGOI|107={code}|32={quantity}|31={price}|75={day.replace('-', '')}|"
                f"552=2|54=1|{parties}|1={buyer}|54=2|{parties}|1={seller}|"
            )
            start = f"8=FIXT.1.1|9={len(body)}|{body}".replace("|", "\x01").encode()
            raw.write(b"%b10=%03d\x01\n" % (start, sum(start) % 256))
            parties = '<Pty ID="M1" Src="D" R="1"/><Pty ID="C1" Src="D" R="4"/></RptSide>'
            xml.write(
                f'<TrdCaptRpt RptID="R{n}" TrdID="{id}" TransTyp="0" LastQty="{quantity}" '
                f'LastPx="{price}" TrdDt="{day}"><Instrmt Sym="AVGOI" Desc="{code}"/>'
                f'<RptSide Side="1" Acct="{buyer}">{parties}'
                f'<RptSide Side="2" Acct="{seller}">{parties}</TrdCaptRpt>\n'
            )
        xml.write("</Batch></FIXML>\n")
