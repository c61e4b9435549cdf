"""The stochastic Leslie projector and the analysis of its matrix."""
