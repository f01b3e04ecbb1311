"""How large a notice, or a file of terms, may be."""

from ..files.source import MB

MAX_FILE = 20 * MB
MAX_PAGES = 50
MAX_CHARACTERS = 500_000
MAX_WORDS = 60_000  # With figures and punctuation marks. A notice has under 2,000.
MAX_SENTENCES = 2_000  # Different ones. A notice has about forty.
MAX_DIGITS = 100  # In a row.

TOO_LONG = f"it is longer than the limit of {MAX_CHARACTERS:,} characters."
