"""The root of every error and warning about a user's input."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Input that cannot be used. `problems` holds one message for each thing that is wrong."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class InputWarning(UserWarning):
    """Input that was used, but perhaps not as its author expects."""


def suggestion(found: str, allowed: Iterable[str]) -> str:
    """A sentence that offers the nearest allowed name, or else lists them."""
    names = {name.casefold(): name for name in allowed}
    if close := get_close_matches(found.casefold(), names, n=1, cutoff=0.7):
        return f"Did you mean {names[close[0]]}?"
    if not names:
        return "There are none to choose from."
    listed = list(names.values())
    return f"Choose from {', '.join(listed[:25])}{', ...' if len(listed) > 25 else ''}."
