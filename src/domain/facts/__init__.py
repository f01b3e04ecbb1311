"""Facts: prices, memberships, cash, distributions, given allocations and abandonments."""
