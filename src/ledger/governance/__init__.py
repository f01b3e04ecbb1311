"""The market's settings, and proposals that wait for a second person.

configure         the command `ConfigureMarket`
approve           the commands `ApproveProposal` and `RejectProposal`
proposals         the queries `proposals` and `proposal`
proposed_records  a proposal's records as lines, each compared with what the ledger had
proposed_figures  the value of those lines, and the usual price of their contracts
proposed_results  the rows of a proposal's dry run as lines
proposal_summary  the totals of the lines, and the ones that an approver must not miss
"""
