"""Changes a case in the units of its own format: a value, a cell, a field, a line or an element.

Such changes usually leave the rest of the file valid, so the parser gets well past its first
checks. New words come from the seeds and from the parsers' own source, so a new heading or key is
tried without being listed here.
"""

import ast
import re
from functools import cache
from pathlib import Path

import exdate

from tests.fuzz.cases import LAYOUT, OPTIONS, OPTIONS_PART

_STRETCHED_SIZES = (3_000, 20_000, 30_000, 100_000)  # In bytes.
# Long runs of these make a careless regular expression go back over the same text many times.
_FILLERS = (b" ", b"\n", b"1", b"1 ", b"1.", b"a", b"A", b"a ", b"- ", b"(", b"<", b"[", b"'", b'"')

_NUMBER = re.compile(rb"\d[\d.]*")
_WORD = re.compile(rb"[A-Za-z_]+")
_VALUE = re.compile(rb"""[^,;\t|="<>\n]+""")  # A cell, or the value of a field or an attribute.
_LINE = re.compile(rb"[^\n]*\n")
_CELL = re.compile(rb"[,;\t|][^,;\t|\n]*")  # With the separator before it. A FIX field is one too.
_ATTRIBUTE = re.compile(rb' [\w:-]+="[^"]*"')
_TAG = re.compile(rb"<[^<>]*>")
_EMPTY_ELEMENT = re.compile(rb"<[^<>]*/>")
_ELEMENT = re.compile(
    rb"<(row|c|TrdCaptRpt|RptSide|TrdLeg|table:table-(?:row|cell)) [^<>]*(?<!/)>.*?</\1>"
)
_SPACE = re.compile(rb"\s")
_ANY_BYTE = re.compile(rb"(?s).")

_TOKENS = (_NUMBER, _WORD, _VALUE, _VALUE)
_TEXT_UNITS = (_LINE, _CELL)
_XML_UNITS = (_ATTRIBUTE, _EMPTY_ELEMENT, _ELEMENT)

# Values on the edge of what Python's numbers, dates and text can take.
_AWKWARD_VALUES = [
    text.encode()
    for text in (
        *("", " ", "0", "-0", "-1", "1", "0.0", "00", ".", "-", "+", "1/0", "1/3", "1:0", "(1)"),
        *(
            "1e5",
            "1e400",
            "1e-400",
            "1e999999999",
            "1e-999999999",
            "1e9999999999999999999",
            "0e999999999",
        ),
        *(
            "nan",
            "inf",
            "-inf",
            "sNaN",
            "true",
            "null",
            "[]",
            "{}",
            "[[1]]",
            "{a=1}",
            "1_0",
            "0x1F",
        ),
        *("999", "16384", "1048576", "2147483648", "9" * 15, "9" * 19, "9" * 31, "9" * 4400),
        *("0." + "0" * 28 + "1", "0." + "0" * 40 + "1", "1,234", "1.234,5", "1 234", "50%", "1-"),
        *(
            "0001-01-01",
            "9999-12-31",
            "1900-01-01",
            "2199-12-31",
            "2022-02-30",
            "29FEB23",
            "00000000",
        ),
        *("0001-01-01T00:00:00+14:00", "9999-12-31T23:59:59-12:00", "2022-03-15T24:00:00Z"),
        *("2022-03-15 10:00:00+99:99", "25:61", "10:00:00", "31 February 2022", "1 January 0000"),
        *(
            "\xb2",
            "\u0663",
            "\uff11",
            "\xbd",
            "\u2212",
            "\xa0",
            "\u2028",
            "\u202e",
            "\ufeff",
            "\x85",
        ),
        *("\u0130", "\u0131", "\u017f", "\u212a", "\xdf", "\U0001f600", "\0", "\x1a", "\r", "\x0c"),
        *(
            "\\ud800",
            "\\u0000",
            "&#0;",
            "&#10;",
            "&amp;",
            '"',
            "'",
            "\\",
            "%s",
            "{",
            "}",
            "{0}",
            "*",
        ),
        *("A1", "XFD1048576", "A0", "ZZZZZZZ1", "A1:XFD1048576", "#REF!", "=1", "../x"),
    )
]


class Mutator:
    """Mutates the cases of one parser. All of its choices come from the `rng` that it is given.

    `layout_share` is the fraction of changes that go to a case's layout, if it has one.
    """

    def __init__(self, seeds, source_folders, layout_share):
        self._seeds = seeds
        self._words = sorted(set().union(*map(_words_in_source, source_folders)))
        self._layout_share = layout_share

    def mutated(self, case, rng, mutate_bytes=None):
        """Return a copy with a few changes. `mutate_bytes` is the fuzzing library's own mutation."""
        case = dict(case)
        for _ in range(rng.choice((1, 1, 1, 2, 3))):
            name = self._choose_part(case, rng)
            chance = rng.random()
            if chance < 0.04:
                case[OPTIONS_PART] = b" ".join(rng.sample(OPTIONS, rng.randrange(3)))
            elif chance < 0.06:
                case[LAYOUT] = rng.choice(self._seeds).get(LAYOUT, b"\n")
            elif chance < 0.2 and mutate_bytes:
                case[name] = mutate_bytes(case[name])
            elif chance < 0.65:
                case[name] = self._change_a_token(name, case[name], rng)
            else:
                case[name] = self._change_a_unit(name, case[name], rng)
        return case

    def stretched(self, case, rng):
        """Return a copy in which one piece is repeated thousands of times.

        This is what shows up work that grows faster than the input does. Half the time the copies
        are numbered, since a parser may treat equal ones as repeats.
        """
        name = self._choose_part(case, rng)
        content = case[name]
        patterns = (_ANY_BYTE, _SPACE, _TAG, *_TOKENS, *_units_of(content))
        start, end = _span(rng.choice(patterns), content, rng)
        start = max(0, start - rng.choice((0, 0, 1)))
        piece = content[start:end]
        if not piece or rng.random() < 0.4:
            piece = rng.choice(_FILLERS)
        count = max(2, rng.choice(_STRETCHED_SIZES) // len(piece))
        if len(piece) > 3 and rng.random() < 0.5:
            _, at = _span(_WORD, piece, rng)
            run = b"".join(b"%b%d%b" % (piece[:at], number, piece[at:]) for number in range(count))
        else:
            run = piece * count
        # A pattern is often slow only when it fails at the very end of the run.
        ending = rng.choice((b"", b"", b"x", b"!"))
        return {**case, name: content[:start] + run + ending + content[end:]}

    def _choose_part(self, case, rng):
        names = [name for name in case if name not in (LAYOUT, OPTIONS_PART)]
        if LAYOUT in case and (not names or rng.random() < self._layout_share):
            return LAYOUT
        # Most of a workbook's meaning is in its sheets and its styles.
        weights = [8 if re.search("sheet[0-9]|content.xml|styles", name) else 1 for name in names]
        return rng.choices(names, weights)[0]

    def _change_a_token(self, name, content, rng):
        pattern = rng.choice(_TOKENS)
        start, end = _span(pattern, content, rng)
        source = rng.random()
        if source < 0.45:
            token = rng.choice(_AWKWARD_VALUES)
        elif source < 0.7:
            token = rng.choice(self._words)
        else:
            token = self._borrowed(pattern, name, rng)
        if rng.random() < 0.2:  # Add to the token, in place of replacing it.
            start = end = rng.choice((start, end))
        return content[:start] + token + content[end:]

    def _change_a_unit(self, name, content, rng):
        """Delete a unit, or put a copy of one before it or in its place."""
        pattern = rng.choice(_units_of(content))
        start, end = _span(pattern, content, rng)
        own_unit = content[slice(*_span(pattern, content, rng))]
        unit = rng.choice((b"", own_unit, self._borrowed(pattern, name, rng)))
        if unit and rng.random() < 0.7:
            end = start
        return content[:start] + unit + content[end:]

    def _borrowed(self, pattern, name, rng):
        """Return a match of the pattern in the same part of some seed."""
        content = rng.choice(self._seeds).get(name, b"")
        return content[slice(*_span(pattern, content, rng))]


def _units_of(content):
    return _XML_UNITS if content.startswith(b"<") else _TEXT_UNITS


def _span(pattern, content, rng):
    """Return where the pattern next matches after a random place, or else where it first does."""
    position = rng.randrange(len(content) + 1)
    match = pattern.search(content, position)
    if match and match.start() == position:  # This may be only the end of a token.
        match = pattern.search(content, match.end())
    match = match or pattern.search(content)
    return match.span() if match else (position, position)


@cache
def _words_in_source(folder):
    """Return the short strings in a folder of exdate's source, and each word of its word lists."""
    words = set()
    for path in (Path(exdate.__file__).parent / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                if len(node.value) <= 25:
                    words.add(node.value)
                elif re.fullmatch(r"[\w\s]+", node.value):
                    words.update(node.value.split())
    return {word.encode(errors="replace") for word in words}
