"""IsoSight beside its peers. Utilities/benchmark sets up what this needs, and runs it."""
