"""Facts: what the ledger is told, other than the entries that move positions.

prices         settlement prices, sizes and published open interest
memberships    whom an account belongs to
cash           cash entries and distributions
rates          the interest rates at which CFDs are funded
allocations    the clearing house's own figure for what a holding became in an action
abandonments   instructions to let options lapse
advice_events  the events that the last five kinds share
versioning     `VersionedFact`: how every kind is recorded, amended, cancelled and undone

No fact moves a position itself. Dues, adjustments and expiries are derived from them.
"""
