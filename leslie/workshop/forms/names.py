"""What the room calls the parts of a study."""

from collections.abc import Mapping
from typing import Any

from reports.text import plain_name


def level_label(study: Mapping[str, Any], action: str, name: str) -> str:
    return str(study["actions"][action][name]["label"] or name)


def objective_label(study: Mapping[str, Any], name: str) -> str:
    return str(study["objectives"][name]["label"] or plain_name(name))
