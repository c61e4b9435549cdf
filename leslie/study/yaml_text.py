"""YAML 1.2 to plain values, with the line of each; and back."""

import io
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.comments import CommentedMap, CommentedSeq
from ruamel.yaml.error import YAMLError
from ruamel.yaml.scalarstring import DoubleQuotedScalarString

from leslie.errors import StudyError
from leslie.study import limits
from leslie.study.problems import Place, Problem

_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False, ".inf": math.inf}
_INTEGER = re.compile(r"[-+]?[0-9]{1,30}")
_FLOAT = re.compile(r"[-+]?(\.[0-9]+|[0-9]+(\.[0-9]*)?)([eE][-+]?[0-9]+)?")
_SPLIT_NUMBER = re.compile(r"[-+$€£]?[0-9]{1,3}(,[0-9]{3})+(?![0-9])|[-+]?0,[0-9]+")


@dataclass
class Parsed:
    """Keys are always text, as they were typed."""

    content: Any = None
    lines: dict[Place, int] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)


def parse_yaml(text: str, origin: str) -> Parsed:
    text = re.sub(r"\r\n?", "\n", text).replace("\u00a0", " ").rstrip("\x1a")
    reader = _Reader(text, origin)
    try:
        return reader.document()
    except YAMLError as error:
        raise StudyError(_explain(error, text, origin)) from None


def _explain(error: YAMLError, text: str, origin: str) -> str:
    mark = getattr(error, "problem_mark", None)
    if mark is None:
        line = text.count("\n", 0, getattr(error, "position", 0)) + 1
        return f"{origin}, line {line}: this is not a text file, or it holds a control character."
    cause = getattr(error, "problem", "it is not valid")
    if "\t" in text.split("\n")[min(mark.line, text.count("\n"))]:
        return f"{origin}, line {mark.line + 1}: there is a tab here. Indent with spaces."
    if "escape" in cause:
        return f"{origin}, line {mark.line + 1}: write / in place of \\, or use 'single quotes'."
    opened = getattr(error, "context_mark", None)
    since = f" from line {opened.line + 1} on" if opened and opened.line != mark.line else ""
    return (
        f"{origin}, line {mark.line + 1}: this cannot be read as YAML ({cause}). Check the "
        f"indentation and brackets{since}, and put quotes around text that holds : or #."
    )


class _Reader:
    """Builds values from the parser's events, so that a limit stops it at once."""

    def __init__(self, text: str, origin: str) -> None:
        self.text, self.origin, self.parsed = text, origin, Parsed()
        self.events: Iterator[Any] = YAML(typ="safe", pure=True).parse(text)
        self.anchors: dict[str, tuple[Any, int, int]] = {}  # value, how many values, how deep
        self.count = self.deepest = 0

    def document(self) -> Parsed:
        documents = 0
        for event in self.events:
            if isinstance(event, events.DocumentStartEvent):
                content = self.value(next(self.events), (), flow=False)
                if content is not None:
                    self.parsed.content, documents = content, documents + 1
                if documents > 1:
                    raise self.refusal(event, "a second document starts here. Remove the ---.")
        return self.parsed

    def refusal(self, event: Any, reason: str) -> StudyError:
        return StudyError(f"{self.origin}, line {event.start_mark.line + 1}: {reason}")

    def value(self, event: Any, place: Place, flow: bool) -> Any:
        count, deepest, self.deepest = self.count, self.deepest, len(place)
        content: Any = None
        if isinstance(event, events.AliasEvent):
            if event.anchor not in self.anchors:
                raise self.refusal(event, f"*{event.anchor} refers to nothing that ends above it.")
            content, size, depth = self.anchors[event.anchor]
            self.count, self.deepest = self.count + size, self.deepest + depth
        self.count += 1
        if self.deepest > limits.NESTING:
            raise self.refusal(event, f"nesting deeper than the limit of {limits.NESTING} levels.")
        if self.count > limits.VALUES:
            raise self.refusal(
                event, f"more than the limit of {limits.VALUES:,} values, with aliases expanded."
            )
        if not isinstance(event, events.AliasEvent):
            content = self.node(event, place, flow)
            if event.anchor:
                self.anchors[event.anchor] = content, self.count - count, self.deepest - len(place)
        self.deepest = max(deepest, self.deepest)
        return content

    def node(self, event: Any, place: Place, flow: bool) -> Any:
        tag = str(event.tag or "").replace("tag:yaml.org,2002:", "!!")
        if tag not in ("", "!", "!!str", "!!int", "!!float", "!!map", "!!seq"):
            raise self.refusal(event, f"the tag {tag} is not allowed. Put quotes around text.")
        if isinstance(event, events.MappingStartEvent):
            return self.mapping(place, event.flow_style)
        if isinstance(event, events.SequenceStartEvent):
            items: list[Any] = []
            while not isinstance(item := next(self.events), events.SequenceEndEvent):
                inner = (*place, str(len(items) + 1))
                self.parsed.lines[inner] = item.start_mark.line + 1
                items.append(self.value(item, inner, event.flow_style))
            return items
        if event.style or tag == "!!str":
            return event.value
        # Inside brackets, YAML would take 500,000 for the two numbers 500 and 0.
        if flow and (split := _SPLIT_NUMBER.match(self.text, event.start_mark.index)):
            raise self.refusal(
                event,
                f"{split[0]} could be one number or several. Write a number with no comma in it, "
                "put a space after a comma between numbers, and put quotes around text.",
            )
        return _scalar(event.value)

    def mapping(self, place: Place, flow: bool) -> dict[str, Any]:
        content: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        while not isinstance(key := next(self.events), events.MappingEndEvent):
            if not isinstance(key, events.ScalarEvent):
                raise self.refusal(key, "a name is needed here, before the colon.")
            inner, line = (*place, key.value), key.start_mark.line + 1
            if key.value in content:
                message = f"is given twice; the first is on line {self.parsed.lines[inner]}."
                self.parsed.problems.append(Problem(inner, message))
            self.parsed.lines[inner] = line
            value = self.value(next(self.events), inner, flow)
            if key.value == "<<" and isinstance(value, dict):
                merged |= value
            else:
                content[key.value] = value
        return merged | content


def _scalar(text: str) -> Any:
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    if _INTEGER.fullmatch(text):
        return int(text)
    return float(text) if _FLOAT.fullmatch(text) else text


def to_yaml(content: Any) -> str:
    yaml, text = YAML(), io.StringIO()
    yaml.width = 100
    yaml.representer.add_representer(
        type(None), lambda writer, _: writer.represent_scalar("tag:yaml.org,2002:null", "null")
    )
    yaml.dump(_styled(content, 0), text)
    return text.getvalue()


def _styled(content: Any, depth: int) -> Any:
    """Ages as plain numbers, and short groups on one line."""
    styled: CommentedMap | CommentedSeq
    if isinstance(content, dict):
        styled = CommentedMap()
        for key, value in content.items():
            whole = _INTEGER.fullmatch(key) and str(int(key)) == key
            styled[int(key) if whole else key] = _styled(value, depth + 1)
        inner = list(content.values())
    elif isinstance(content, list):
        styled, inner = CommentedSeq(_styled(item, depth + 1) for item in content), content
    elif isinstance(content, str) and _scalar(content) != content:
        return DoubleQuotedScalarString(content)
    else:
        return content
    plain = all(not isinstance(item, dict | list) and len(str(item)) < 30 for item in inner)
    if depth > 1 and plain:
        styled.fa.set_flow_style()
    return styled
