"""The methods of `Ledger`."""
