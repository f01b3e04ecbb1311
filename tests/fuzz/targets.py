"""The parsers that are fuzzed. Each is reached through a public call, as a user's file would be.

A file that is read goes on to a dry run in a ledger. So a value that a parser lets through, but
that the ledger cannot take, is found too.
"""

from collections.abc import Callable
from functools import cache
from io import BytesIO
from typing import NamedTuple

from exdate import ExdateError, Ledger, read_actions
from exdate.adapters.files.source import Upload

from tests.fuzz import cases, seeds
from tests.fuzz.mutations import Mutator

# A refusal, or all the warnings together, may have this many characters more than twice the input.
_REPLY_ALLOWANCE = 50_000

_TABLES = ("adapters/tables", "adapters/files")
_FIX = ("adapters/fix",)
_NOTICES = ("adapters/notices",)
_TERMS = ("adapters/notices", "domain/actions")
_FILES = ("adapters/files",)


class FuzzTarget(NamedTuple):
    name: str
    seeds: Callable[[], list[dict]]
    read_case: Callable[[dict], object]  # It returns a result that has warnings.
    source_folders: tuple[str, ...]  # The parser's own code, which guides the search.
    layout_share: float = 0.15

    def read(self, data):
        """Read or refuse an encoded case, and check what the user would be told."""
        try:
            result = self.read_case(cases.decode(data))
        except ExdateError as refusal:
            _check_reply(str(refusal), len(data))
            raise
        _check_reply("".join(getattr(result, "warnings", ())), len(data))

    def mutator(self):
        return Mutator(self.seeds(), self.source_folders, self.layout_share)


def _check_reply(text, input_size):
    """A reply must be no flood, and must be fit to write to a terminal or a log."""
    longest = _REPLY_ALLOWANCE + 2 * input_size
    assert len(text) <= longest, f"a reply of {len(text):,} characters: {text[:100]}"
    text.encode()


@cache
def _ledger(is_strict, is_indian):
    ledger = Ledger.open(":memory:")
    india = {"currency": "INR", "calendar": "XNSE", "zone": "Asia/Kolkata", "options": "premium"}
    ledger.configure({"strict": is_strict, **(india if is_indian else {})})
    ledger.import_files(Upload("trades.csv", BytesIO(seeds.RECORDED_TRADES)))
    return ledger


def _ledger_for(options):
    return _ledger("strict" in options, "india" in options)


def _import_or_reconcile(case):
    name, content, layout_content = cases.files_of(case)
    options = cases.options_of(case)
    ledger = _ledger_for(options)
    file = Upload(name, BytesIO(content))
    layout = Upload(cases.LAYOUT, BytesIO(layout_content)) if layout_content else None
    if "statement" in options:
        return ledger.reconcile(file, as_of="2022-03-15", layout=layout)
    return ledger.import_files(file, layout=layout, dry_run=True)


def _announce(case):
    name, content, _ = cases.files_of(case)
    actions = read_actions(Upload(name, BytesIO(content)))
    return _ledger_for(cases.options_of(case)).announce(actions, dry_run=True)


TARGETS = (
    FuzzTarget("tables", seeds.tables, _import_or_reconcile, _TABLES),
    FuzzTarget("layouts", seeds.layouts, _import_or_reconcile, _TABLES + _FIX, layout_share=0.9),
    FuzzTarget("fix", seeds.fix_messages, _import_or_reconcile, _FIX),
    FuzzTarget("fixml", seeds.fixml_documents, _import_or_reconcile, _FIX),
    FuzzTarget("xlsx", seeds.xlsx_workbooks, _import_or_reconcile, _TABLES),
    FuzzTarget("ods", seeds.ods_workbooks, _import_or_reconcile, _TABLES),
    FuzzTarget("containers", seeds.containers, _import_or_reconcile, _FILES),
    FuzzTarget("notices", seeds.notices, _announce, _NOTICES),
    FuzzTarget("pdf", seeds.pdf_notices, _announce, _NOTICES),
    FuzzTarget("terms", seeds.terms, _announce, _TERMS),
    FuzzTarget("action-tables", seeds.action_tables, _announce, _TERMS + _TABLES),
)
