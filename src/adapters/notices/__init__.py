"""Reads corporate actions from files: the exchange's notices as text or PDF, or terms as data.

reader          `read_action` and `read_actions`, which tell the forms apart
action_table    a table with one action on each row
limits          how large a file may be

From a file to plain words:

pdf_text        a PDF's text, with its page breaks and its raised marks
pdf_runs        the size and the baseline of each piece of a page's text
pdf_limits      bounds on the time and the memory that a PDF may take
footnote_marks  takes the marks out, so that none joins a figure
page_furniture  takes out page numbers, headers and footers
wording         a notice's text, cleaned and split into head, subject, body and sentences

From words to terms:

notice          reads the terms of a JSE market notice
amounts         the dividends that it declares
ratios          the ratio of its subdivision or consolidation
contract_list   the contracts that it lists
date_mentions   the dates in a sentence, and what each is the date of

The checks on what was read:

calling_off     words by which it may call an action off
record_dates    when such a word is harmless, in a sentence that gives a record date
replacing       words by which it takes the place of an earlier notice
other_values    sentences that give a term another value
example         checks its worked example against its terms
unread_text     sentences that are not of a known kind
sentence_kinds  the kinds that are known
"""
