"""A stock in a steady state: per-recruit analysis, reference points and the egg index."""
