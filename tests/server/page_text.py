"""What a person reads on a page of the console."""

import html
import re


def words_of(response):
    """Return a page's text, without its tags."""
    return _without_tags(response.text)


def rows_of(response):
    """Return the text of each cell, for each row of a page's tables."""
    rows = re.findall(r"<tr><td.*?</tr>", response.text, re.DOTALL)
    return [list(map(_without_tags, re.findall(r"<td.*?</td>", row, re.DOTALL))) for row in rows]


def _without_tags(markup):
    return html.unescape(re.sub(r"<[^>]*>", "", markup))
