"""The notes that say where a value comes from. What a room chose must not pass for published."""

from collections.abc import Iterator, Mapping
from typing import Any

from leslie.study.problems import Place
from leslie.workshop.forms.fields import Field
from leslie.workshop.forms.form import Answers, differences
from leslie.workshop.forms.parameters import parameter_of


def source_of(study: Mapping[str, Any], place: Place) -> str:
    """The study's note on a place, or else on the nearest group that holds it."""
    notes = study.get("assumptions", {})
    wider = (".".join(place[:length]) for length in range(len(place), 0, -1))
    return next((str(notes[path]["note"]) for path in wider if path in notes), "")


def noted(study: Mapping[str, Any], place: Place, what: str) -> tuple[Place, Any]:
    """The edit that marks a place as assumed, and keeps what was said of it before."""
    earlier = source_of(study, place)
    note = f"{what}. Before that: {earlier}" if earlier else f"{what}."
    return ("assumptions", ".".join(place)), {"status": "assumed", "note": note}


def notes_on(study: Mapping[str, Any], answers: Answers) -> Iterator[tuple[Place, Any]]:
    by_place: dict[Place, dict[Field, Any]] = {}
    for field, value in answers.items():
        whole = field.place[0] in ("objectives", "hypotheses")
        place = field.place[:2] if whole else parameter_of(field.place)
        by_place.setdefault(place, {})[field] = value
    for place, typed in by_place.items():
        if place[0] != "run":
            yield noted(study, place, f"Changed in a workshop: {differences(typed)}")
