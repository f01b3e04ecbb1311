"""A small clearing system that embeds exdate. `examples/README.md` describes it."""
