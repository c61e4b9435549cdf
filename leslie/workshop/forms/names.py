"""What the room calls the parts of a study."""

from collections.abc import Mapping
from typing import Any


def in_words(name: str) -> str:
    """A name from the study file, as a label: size_limit gives "Size limit"."""
    words = name.replace("_", " ")
    return words[:1].upper() + words[1:]


def level_label(study: Mapping[str, Any], action: str, name: str) -> str:
    return str(study["actions"][action][name]["label"] or name)


def objective_label(study: Mapping[str, Any], name: str) -> str:
    return str(study["objectives"][name]["label"] or in_words(name))
