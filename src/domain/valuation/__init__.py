"""What positions are worth: variation, expiry, and what is due to each account."""
