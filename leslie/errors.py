"""The family of exceptions raised for bad input. All derive from InputError, a ValueError."""

from decisions.errors import InputError, InputWarning, suggestion

__all__ = ["FitError", "InputError", "InputWarning", "StudyError", "TableError", "suggestion"]


class StudyError(InputError):
    """A study that is invalid, too large, or cannot be run as it stands."""


class TableError(InputError):
    """A table or spreadsheet that cannot be read."""


class FitError(InputError):
    """Data to which the model cannot be fitted."""
