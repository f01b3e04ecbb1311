"""Corporate actions and expiry: the commands that derive movements, and their queries.

An action is announced, and then applied. Reversing it takes its movements back, and an action that
is not applied can be withdrawn. Revising it replaces its terms, with any of those steps that this
needs. Its *LDT* is its last day to trade, before its Ex-date. A *notice* is the exchange's document
that gives an action's terms.
"""
