"""A change to a study, and the study that a series of changes leads to."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from leslie.errors import StudyError
from leslie.study.document import Document
from leslie.study.problems import Place, Problem
from leslie.study.study import Study


@dataclass(frozen=True)
class Change:
    """Places are lists of keys and not dotted paths, as a name such as "Dr. Ng" holds a dot."""

    description: str
    edits: tuple[tuple[Place, Any], ...]


class Faults(StudyError):
    """A study's problems with their places kept, so that each can be shown beside its field."""

    def __init__(self, error: StudyError, faults: Iterable[Problem]) -> None:
        super().__init__(*error.problems)
        self.faults = list(dict.fromkeys(faults))


class _Document(Document):
    def error(self, problems: Iterable[Problem]) -> StudyError:
        problems = list(problems)
        return Faults(super().error(problems), problems)


def detached(content: dict[str, Any], name: str) -> Study:
    """A study from its resolved form. It has no folder, so no change can make it read a file."""
    return Study(_Document(content, name, folder=None), name)


def changed(study: Study, changes: Iterable[Change]) -> Study:
    """The study after these changes, validated like a file."""
    content = study.to_dict()
    for change in changes:
        for place, value in change.edits:
            content = put(content, place, value)
    return detached(content, study.name)


def put(node: Any, place: Place, value: Any) -> Any:
    """A copy with one value set. The items of a list are counted from 1."""
    if not place:
        return value
    key, rest = place[0], place[1:]
    if isinstance(node, list):
        return [put(x, rest, value) if str(i) == key else x for i, x in enumerate(node, 1)]
    group = node if isinstance(node, Mapping) else {}
    return {**group, key: put(group.get(key), rest, value)}


def find(node: Any, place: Place) -> Any:
    """The value at a place, or None."""
    for key in place:
        node = node.get(key) if isinstance(node, Mapping) else None
    return node


def without(group: Mapping[str, Any], name: str) -> dict[str, Any]:
    return {key: value for key, value in group.items() if key != name}
