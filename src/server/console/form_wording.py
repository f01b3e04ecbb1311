"""The labels and hints of the forms, where those of the command line would not do on a page.

Anything that is not listed here is worded as its operation declares it.
"""

from ...operations.operation import Parameter, Write
from ...presentation.cells import label_for

# A key is a field's name, or "FORM FIELD" for a field that one form words in its own way.
_LABELS = {
    "ids": "Findings",
    "fx": "Exchange rate",
    "close": "Closing price",
    "factor": "Position factor",
    "allocation": "Rounding",
    "date_order": "Order of dates",
    "acknowledge code": "Kind of finding",
    "amend-trade id": "Trade",
    "announce amend": "Replace the terms",
    "apply id": "Action",
    "apply insist": "Accept an unusual figure",
    "close-day insist": "Close despite findings",
    "configure file": "Settings file",
    "declare-closure withdraw": "Withdraw the closure",
    "declare-opening withdraw": "Withdraw the opening",
    "expire amend": "Move the date back",
    "freeze id": "Action",
    "import amend": "Replace recorded details",
    "reconcile as_of": "Date",
    "record-price amend": "Replace the recorded figures",
    "record-rate amend": "Replace the recorded rate",
    "reverse id": "Action",
    "revise ex_date": "Ex-date",
    "revise file": "New notice",
    "revise id": "Action",
    "revise ldt": "Last day to trade",
    "revise insist": "Accept an unusual figure",
    "withdraw id": "Action",
}
_HINTS = {
    "close": "The underlying's official close on the last day to trade, not in cents.",
    "fx": "The price of one unit of the dividend's currency on the last day to trade.",
    "factor": "Only if the exchange publishes it. It replaces the computed factor.",
    "strike_factor": "Only if the exchange publishes it. It replaces the computed factor.",
    "allocation": "How to round to whole contracts. If none is chosen, the market's settings say.",
    "layout": "Only for a source with columns of its own. Choose a layout, or upload one.",
    "proposal": "Its number in the list of proposals.",
    "cancel id": "Such as a trade's id. Name a distribution by its date, contract and type, and a "
    "rate by its name and date, with colons between.",
    "close-day date": "The business day to close.",
    "configure preset": "The usual settings of an exchange.",
    "configure file": "A TOML file with the settings to change.",
    "expire date": "The last expiry date to cover.",
    "expire amend": "Reopen what expires after this date.",
    "import amend": "Where an id is recorded with other details, replace them.",
    "import files": "One or more. They are stored together, or not at all.",
    "import kind": "What the files hold. Choose one only if their columns leave doubt.",
}
_INTRODUCTIONS = {
    "announce": "Record a corporate action from a JSE notice as text or PDF, from its terms as "
    "TOML, or from a table with one action on each row. No position moves until it is applied.",
    "configure": "Choose a preset, upload a file of settings, or do both. Loosening a control "
    "needs a reason.",
    "revise": "Replace an action's terms, and apply it again if it was applied. While the last day "
    "to trade stays the same, the figures that it was applied with are used again. If the file has "
    "another id, the old action ends.",
    "undo": "Take back all that one import, cancellation or acknowledgement did. Its ids are free "
    "afterwards, so the right file can be imported.",
}
_CHOICES = {
    "dmy": "Day, month, year",
    "mdy": "Month, day, year",
    "ymd": "Year, month, day",
    "point": "A point, as in 1.5",
    "comma": "A comma, as in 1,5",
    "nearest": "Nearest: each account by itself",
    "balanced": "Balanced: each side's total",
    "member": "Member: each member's total on each side",
}


def introduction(write: Write) -> str:
    """Return what is said under a form's heading."""
    return _INTRODUCTIONS.get(write.name, write.help)


def field_label(write: Write, parameter: Parameter) -> str:
    return _look_up(_LABELS, write, parameter) or label_for(parameter.key)


def field_hint(write: Write, parameter: Parameter) -> str:
    return _look_up(_HINTS, write, parameter) or parameter.help


def input_label(name: str) -> str:
    """Return the label of a figure that an action is applied with, such as "fx"."""
    return _LABELS.get(name) or label_for(name)


def choice_text(choice: str) -> str:
    return _CHOICES.get(choice, choice)


def _look_up(texts: dict[str, str], write: Write, parameter: Parameter) -> str | None:
    return texts.get(f"{write.name} {parameter.key}") or texts.get(parameter.key)
