"""What should we study first? The expected value of perfect, partial and sample information."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from decisions.arrays import TIE, BoolArray, FloatArray, IntArray, first_best
from decisions.display import Displayed
from decisions.errors import InputError
from decisions.futures import stacked
from decisions.hypotheses import Hypotheses
from decisions.objectives import find_objective
from decisions.regression import design, learning_gains, mean_gain, scores_at
from decisions.scaling import Scale
from decisions.surveys import Survey, survey
from decisions.table import ConsequenceTable
from decisions.values import Linear

_MOST_SCORES = 4_000_000  # hypotheses × replicates × contenders
_FEWEST_CONTENDERS, _MOST_CONTENDERS = 20, 400
_TORNADO = ["low", "high", "score_low", "score_high", "best_low", "best_high"]


@dataclass(frozen=True, repr=False, eq=False)
class Information(Displayed):
    """What learning is worth, in points of score or in one objective's unit.

    best, expected_value: the choice to make now, and what to expect of it.
    evpi: the gain from first learning all that can be learned. Year-to-year luck cannot be.
    partial: a row for each thing that could be learned alone, most valuable first, with its
        `kind` (hypothesis: whether it is true; question; parameter), `evpi`, `share` of the
        whole, and for a parameter the standard `error`.
    tornado: a row for each question or parameter, widest `swing` first: its `low` and `high`
        (a parameter's 10th and 90th percentiles, or the answers that give the least and most),
        the present choice's `score_low` and `score_high`, and `best_low` and `best_high`.
    payoffs: expected scores, as hypotheses × alternatives.
    sign: −1 when the scores are in a unit of which less is better.
    """

    best: str
    expected_value: float
    evpi: float
    partial: pd.DataFrame
    tornado: pd.DataFrame
    payoffs: pd.DataFrame
    hypotheses: Hypotheses | None
    sign: int = 1

    @property
    def with_certainty(self) -> float:
        """What to expect if all were learned before choosing."""
        return self.expected_value + self.sign * self.evpi

    @property
    def expected_values(self) -> "pd.Series[float]":
        """What to expect of each alternative, on present beliefs."""
        beliefs = np.ones(1) if self.hypotheses is None else self.hypotheses.beliefs
        return pd.Series(beliefs @ self.payoffs.to_numpy(), self.payoffs.columns)

    @property
    def partial_evpi(self) -> dict[str, float]:
        return dict(zip(self.partial.index, self.partial["evpi"].tolist(), strict=True))

    def survey(self, likelihoods: pd.DataFrame | Mapping[str, Mapping[str, float]]) -> Survey:
        """The value of a survey (EVSI), and the beliefs that each of its results would leave.

        `likelihoods` is {result: {hypothesis: chance of that result}}, or a frame with a row for
        each result. The answers to one question may stand in for the hypotheses.
        """
        if self.hypotheses is None:
            raise InputError("A survey tells hypotheses apart, and there are none here.")
        return survey(self.payoffs, self.hypotheses, likelihoods, self.sign)

    def to_frame(self) -> pd.DataFrame:
        return self.partial

    def _caption(self) -> str:
        return (
            f"Best now: {self.best}, expecting {self.expected_value:.4g}. "
            f"Perfect information is worth {self.evpi:.4g}."
        )


def value_of_information(table: ConsequenceTable, objective: str | None = None) -> Information:
    """The value of information for one objective alone, in its own unit."""
    if objective is None and len(table.objectives) > 1:
        raise InputError(f"Name one objective of {', '.join(table.objective_names)}.")
    one = table.objectives[0] if objective is None else find_objective(objective, table.objectives)
    # Rounding is judged on a scale of about 1. A power of two gets there and back exactly.
    size = 2.0 ** int(np.frexp(np.abs(table.hypothesis_means(one.name)).max())[1])
    scale = Scale(table, replace(one, scale=(0, one.sign * size), value=Linear()))
    return information([scale], np.ones(1), unit=one.sign * size)


def can_learn(table: ConsequenceTable) -> bool:
    return len(table.beliefs) > 1 or bool(_parameters(table))


def information(scales: list[Scale], weights: FloatArray, unit: float = 1.0) -> Information:
    """The value of information under one set of weights, with scores multiplied by `unit`."""
    table = scales[0].table
    names, beliefs = table.alternatives, table.beliefs
    payoffs = np.tensordot(weights, stacked(scale.by_hypothesis for scale in scales), 1)
    payoffs = np.broadcast_to(payoffs, (len(beliefs), len(table)))
    expected = beliefs @ payoffs
    best = int(first_best(expected))
    evpi = resolving(np.eye(len(beliefs), dtype=bool), payoffs, beliefs)

    partial, bars = [], []
    for name, kind, groups in _things_to_resolve(table.hypotheses):
        partial.append((name, kind, resolving(groups, payoffs, beliefs), np.nan))
    for question, answers, groups in _questions(table.hypotheses):
        held = groups @ beliefs > 0
        given = (groups * beliefs @ payoffs)[held] / (groups @ beliefs)[held, None]
        ends = np.argsort(unit * given[:, best], kind="stable")[[0, -1]]
        choices = names[first_best(given[ends])]
        bars.append((question, *answers[held][ends], *unit * given[ends, best], *choices))

    if parameters := _parameters(table):
        among = _contenders(scales, weights, payoffs, best)
        scores = np.zeros((len(beliefs), table.replicates, len(among)))
        for scale, weight in zip(scales, weights, strict=True):
            scores += weight * scale.by_replicate(among)
        averaged = np.tensordot(beliefs, scores, 1)[None], np.ones(1)
        for path, draws in parameters.items():
            # Where all hypotheses draw alike, their average says the same with less work.
            alike = bool((draws == draws[0]).all())
            draws, futures = (draws[:1], averaged) if alike else (draws, (scores, beliefs))
            gain = mean_gain(learning_gains(design([draws]), *futures))
            partial.append((path, "parameter", *gain))
            at = _percentiles(draws, futures[1])
            given = scores_at(draws, at, *futures)
            bars.append((path, *at, *unit * given[:, 0], *names[among[first_best(given)]]))
        evpi += _gain_within_hypotheses(list(parameters.values()), scores, beliefs)

    # Each estimate is what some way of choosing attains, and knowing more can do no worse.
    evpi = max([evpi, *(row[2] for row in partial)])
    rows = ["all"] if table.hypotheses is None else table.hypotheses.names
    return Information(
        best=names[best],
        expected_value=float(unit * expected[best]),
        evpi=abs(unit) * evpi,
        partial=_partial_frame(partial, evpi, abs(unit)),
        tornado=_tornado_frame(bars),
        payoffs=pd.DataFrame(unit * payoffs, rows, names),
        hypotheses=table.hypotheses,
        sign=1 if unit > 0 else -1,
    )


def resolving(groups: BoolArray, payoffs: FloatArray, beliefs: FloatArray) -> float:
    """The gain from learning which of some groups of hypotheses holds the true one."""
    gain = (groups * beliefs @ payoffs).max(axis=1).sum() - (beliefs @ payoffs).max()
    return float(gain) if gain > TIE else 0.0


def _questions(hypotheses: Hypotheses | None) -> Iterator[tuple[str, "pd.Index[str]", BoolArray]]:
    """Each question, its answers, and which hypotheses give each answer."""
    if hypotheses is None or len(hypotheses) < 2:
        return
    questions = hypotheses.questions
    if questions.empty:
        questions = hypotheses.names.to_frame()
    for question, column in questions.items():
        codes, answers = pd.factorize(column.astype(str))
        yield str(question), pd.Index(answers), codes == np.arange(len(answers))[:, None]


def _things_to_resolve(hypotheses: Hypotheses | None) -> Iterator[tuple[str, str, BoolArray]]:
    for question, answers, groups in _questions(hypotheses):
        assert hypotheses is not None
        if not hypotheses.questions.empty:
            yield question, "question", groups
        if hypotheses.questions.shape[1] < 2:
            for answer, group in zip(answers, groups, strict=True):
                yield answer, "hypothesis", np.stack([group, ~group])


def _parameters(table: ConsequenceTable) -> dict[str, FloatArray]:
    """The parameters that do vary from one replicate to the next."""
    return {path: draws for path, draws in table.draws.items() if np.ptp(draws, axis=1).any()}


def _contenders(
    scales: list[Scale], weights: FloatArray, payoffs: FloatArray, best: int
) -> IntArray:
    """The present choice, then as many as memory allows of those that might replace it."""
    table = scales[0].table
    room = _MOST_SCORES // (len(payoffs) * table.replicates)
    room = int(np.clip(room, _FEWEST_CONTENDERS, _MOST_CONTENDERS))
    merit = (payoffs - payoffs.max(axis=1, keepdims=True)).max(axis=0)
    if len(table) > room:  # winners in a sample of futures come before near misses on average
        for replicate in range(min(table.replicates, 200)):
            one = slice(replicate, replicate + 1)
            values = stacked(scale.by_replicate(replicates=one) for scale in scales)
            np.add.at(merit, np.tensordot(weights, values, 1).argmax(axis=2), 1)
        merit[first_best(payoffs)] = table.replicates * len(payoffs)
    merit[best] = np.inf
    return np.argsort(-merit, kind="stable")[:room]


def _gain_within_hypotheses(
    parameters: list[FloatArray], scores: FloatArray, beliefs: FloatArray
) -> float:
    """What learning every parameter adds to knowing which hypothesis is true."""
    gains = np.zeros(scores.shape[1])
    for index, belief in enumerate(beliefs):
        one = slice(index, index + 1)
        if varying := [draws[one] for draws in parameters if np.ptp(draws[one])]:
            gains += belief * learning_gains(design(varying), scores[one], np.ones(1))
    return mean_gain(gains)[0]


def _percentiles(draws: FloatArray, beliefs: FloatArray) -> FloatArray:
    weights = np.repeat(beliefs, draws.shape[1])
    return np.quantile(draws.ravel(), [0.1, 0.9], weights=weights, method="inverted_cdf")


def _partial_frame(
    rows: list[tuple[str, str, float, float]], evpi: float, unit: float
) -> pd.DataFrame:
    frame = pd.DataFrame(rows, columns=["name", "kind", "evpi", "error"]).set_index("name")
    frame.insert(2, "share", frame["evpi"] / evpi if evpi else 0.0)
    frame[["evpi", "error"]] *= unit
    return frame.sort_values("evpi", ascending=False, kind="stable")


def _tornado_frame(rows: list[tuple[object, ...]]) -> pd.DataFrame:
    frame = pd.DataFrame(rows, columns=["name", *_TORNADO]).set_index("name")
    frame["swing"] = (frame["score_high"] - frame["score_low"]).abs()
    return frame.sort_values("swing", ascending=False, kind="stable")
