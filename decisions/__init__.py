"""Structured decision making on any consequence table."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from decisions.analysis import Analysis, analyse
    from decisions.constraints import Constraint
    from decisions.dominance import Dominance
    from decisions.errors import InputError, InputWarning
    from decisions.firmness import Firmness
    from decisions.hypotheses import Hypotheses
    from decisions.information import Information, value_of_information
    from decisions.objectives import Objective
    from decisions.ranking import GroupView, rank
    from decisions.smaa import Acceptability
    from decisions.surveys import Survey
    from decisions.swaps import even_swap
    from decisions.table import ConsequenceTable
    from decisions.values import Categories, Exponential, Linear, Piecewise
    from decisions.weights import weights_from_ranks

__all__ = [
    "Acceptability",
    "Analysis",
    "Categories",
    "ConsequenceTable",
    "Constraint",
    "Dominance",
    "Exponential",
    "Firmness",
    "GroupView",
    "Hypotheses",
    "Information",
    "InputError",
    "InputWarning",
    "Linear",
    "Objective",
    "Piecewise",
    "Survey",
    "analyse",
    "even_swap",
    "rank",
    "value_of_information",
    "weights_from_ranks",
]

# Loaded on first use, so that importing the errors does not import numpy and pandas.
_MODULES = {
    "analysis": ["Analysis", "analyse"],
    "constraints": ["Constraint"],
    "dominance": ["Dominance"],
    "errors": ["InputError", "InputWarning"],
    "firmness": ["Firmness"],
    "hypotheses": ["Hypotheses"],
    "information": ["Information", "value_of_information"],
    "objectives": ["Objective"],
    "ranking": ["GroupView", "rank"],
    "smaa": ["Acceptability"],
    "surveys": ["Survey"],
    "swaps": ["even_swap"],
    "table": ["ConsequenceTable"],
    "values": ["Categories", "Exponential", "Linear", "Piecewise"],
    "weights": ["weights_from_ranks"],
}


def __getattr__(name: str) -> object:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
