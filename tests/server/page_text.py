"""What a person reads on a page of the console."""

import html
import re


def words_of(response):
    """Return a page's text, without its tags."""
    return html.unescape(re.sub(r"<[^>]*>", "", response.text))
