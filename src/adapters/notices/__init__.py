"""Reads corporate actions from files: the exchange's notices as text or PDF, or terms as data.

reader        `read_action` and `read_actions`, which tell the forms apart
action_table  a table with one action on each row
notice        reads the terms of a JSE market notice
wording       a notice's text, cleaned and split into head, subject and body
amounts       the dividends that it declares
calling_off   words by which it may call an action off
replacing     words by which it takes the place of an earlier notice
example       checks its worked example against its terms
"""
