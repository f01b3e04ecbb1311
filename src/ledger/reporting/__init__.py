"""The queries about positions, movements, facts and commits."""
