"""The sections of a study file, as typed and immutable settings."""
