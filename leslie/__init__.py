"""Project a fish stock under every portfolio of actions, and rank the portfolios."""
