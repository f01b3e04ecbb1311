"""Corporate actions from files: the exchange's notices as text or PDF, and terms as TOML."""
