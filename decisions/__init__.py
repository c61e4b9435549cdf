"""Structured decision making on any consequence table."""
