"""The market's settings, and proposals that wait for a second person."""
