"""Portfolios: one level of every action."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import product


def portfolio_name(levels: Mapping[str, str]) -> str:
    return "+".join(levels.values())


def combinations(
    actions: Mapping[str, Sequence[str]], exclude: Sequence[Mapping[str, Collection[str]]] = ()
) -> Iterator[dict[str, str]]:
    """Every combination of levels, the last action changing fastest.

    An exclusion names some actions, each with some levels. It removes the combinations that take
    one of those levels for each of those actions.
    """
    for levels in product(*actions.values()):
        chosen = dict(zip(actions, levels, strict=True))
        if not any(all(chosen[name] in rule[name] for name in rule) for rule in exclude):
            yield chosen
