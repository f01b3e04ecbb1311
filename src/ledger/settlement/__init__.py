"""Settlement: closing a day, and what is due and delivered for it."""
