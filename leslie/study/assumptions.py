"""Every input of a study, with its source, ready for a report."""

from collections.abc import Iterator, Mapping
from typing import Any

from decisions.display import listing
from leslie.study import paths
from leslie.study.assumptions_labels import SECTIONS, parameter_label
from leslie.study.assumptions_values import in_words, is_number
from leslie.study.problems import Invalid, Place
from leslie.study.sections.model import Model
from leslie.study.sections.settings import Settings
from leslie.study.study import Study, plan_of
from reports.content import Assumption
from reports.rounding import percent
from reports.text import plain_name


def assumptions_of(study: Study) -> list[Assumption]:
    """A row for each parameter and hypothesis, and for anything else that has a note."""
    settings, content = plan_of(study).settings, study.to_dict()
    values = {
        place: in_words(value)
        for section in Model.model_fields
        if section in content
        for place, value in _parameters(content[section], (section,))
    }
    notes = {paths.split(content, path): one for path, one in settings.assumptions.items()}
    varied = _varied(settings)
    # A source named for a whole section is no source for what the study merely left alone.
    defaults = {place for place in values if _is_default(settings, place)} - {*notes, *varied}
    for place in defaults:
        if values[place] == "0" or place[-1] in ("effort", "selectivity"):
            del values[place]  # it has no effect
    for place, (text, always) in varied.items():
        if always:  # the value that the file gives it is never used
            for part in [one for one in values if one[: len(place)] == place != one]:
                del values[part]
        values[place] = text if always or place not in values else f"{values[place]}. {text}"
    labels = {place: parameter_label(place) for place in values}
    for name, (label, belief) in _hypotheses(study).items():
        labels["hypotheses", name], values["hypotheses", name] = label, belief

    sources = {place: () if place in defaults else _nearest(place, list(notes)) for place in values}
    for place in (place for place in notes if place not in sources.values()):
        sources[place] = place
        labels[place], values[place] = _other(settings, content, place)

    rows = []
    for place, value in values.items():
        source = notes.get(sources[place])
        status = source.status if source else "estimated" * (", fitted to " in value)
        section = SECTIONS.get(place[0], plain_name(place[0]))
        note = source.note if source else "The default." * (place in defaults)
        rows.append(Assumption(".".join(place), labels[place], value, status, note, section))
    order = list(dict.fromkeys(row.section for row in rows))
    return sorted(rows, key=lambda row: order.index(row.section))


def labels_of(study: Study, parameters: Mapping[str, Any]) -> dict[str, str]:
    """Plain names for what can be learned: these parameters, the hypotheses and their crosses."""
    plan = plan_of(study)
    labels = {name: one.label or name for name, one in plan.settings.hypotheses.items()}
    for world in plan.worlds:
        if len(world.answers) > 1:
            labels[world.name] = "; ".join(labels[name] for name in world.answers.values())
    for one in plan.settings.hypotheses.values():
        if one.about:
            labels.setdefault(one.about, plain_name(one.about))
    return labels | {path: parameter_label(path.split(".")) for path in parameters}


def _parameters(value: Any, place: Place) -> Iterator[tuple[Place, Any]]:
    is_named = len(place) == 1  # a covariate or a rule may have any name
    if isinstance(value, Mapping) and (is_named or not is_number(value)):
        for key, part in value.items():
            yield from _parameters(part, (*place, key))
    else:
        yield place, value


def _is_default(settings: Settings, place: Place) -> bool:
    owner: Any = settings
    for key in place[:-1]:
        owner = owner.get(key) if isinstance(owner, Mapping) else getattr(owner, key, None)
    field = getattr(type(owner), "model_fields", {}).get(place[-1])
    return field is not None and bool(getattr(owner, place[-1]) == field.default)


def _varied(settings: Settings) -> dict[Place, tuple[str, bool]]:
    """What levels and hypotheses set, and whether all of them do."""
    groups: dict[tuple[str, str], list[Mapping[str, Any]]] = {
        ("Set by the action", plain_name(action)): [level.set for level in levels.values()]
        for action, levels in settings.actions.items()
    }
    for one in settings.hypotheses.values():
        groups.setdefault(("Set by hypothesis", one.about), []).append(one.set)
    found = {}
    for (kind, name), choices in groups.items():
        for path in dict.fromkeys(path for choice in choices for path in choice):
            texts = dict.fromkeys(in_words(choice[path]) for choice in choices if path in choice)
            always = all(path in choice for choice in choices)
            by = f"{kind} “{name}”" if "action" in kind else kind
            by = by if always else by.replace("Set", "Changed", 1)
            shown = list(texts) if len(texts) <= 6 else [*list(texts)[:3], "…", list(texts)[-1]]
            found[tuple(path.split("."))] = f"{by}: {' / '.join(shown)}", always
    return found


def _hypotheses(study: Study) -> dict[str, tuple[str, str]]:
    plan, found = plan_of(study), {}
    for name, one in plan.settings.hypotheses.items():
        belief = sum(world.belief for world in plan.worlds if name in world.answers.values())
        sets = [
            f"{parameter_label(path.split('.'))}: {in_words(value)}"
            for path, value in one.set.items()
        ]
        label = f"{plain_name(one.about)}: " * bool(one.about) + (one.label or name)
        found[name] = label, ". ".join([f"Belief {percent(belief, 0)}", *sets])
    return found


def _nearest(place: Place, noted: list[Place]) -> Place:
    """A note on a group holds for each part of it that has none of its own."""
    return max((one for one in noted if place[: len(one)] == one), key=len, default=())


def _other(settings: Settings, content: Mapping[str, Any], place: Place) -> tuple[str, str]:
    """The label and value of something with a note that is not itself a parameter."""
    if place[0] == "objectives" and place[1:2] and place[1] in settings.objectives:
        one = settings.objectives[place[1]]
        judged = f"Judged for each {listing(map(plain_name, one.by or ['alternative'])).lower()}"
        return one.label or place[1], one.measure or judged
    try:
        value = in_words(paths.get(content, place))
    except Invalid:  # a note may outlast the value that it describes
        value = "not set"
    return parameter_label(place), value
