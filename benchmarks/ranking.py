"""Ranking against scikit-criteria's weighted sum, and the other analyses at scale.

pip install scikit-criteria
python benchmarks/ranking.py
"""

import sys
import timeit
import tracemalloc
from functools import cached_property
from importlib.metadata import version

import numpy as np
import skcriteria
from skcriteria.agg.simple import WeightedSumModel
from skcriteria.preprocessing.invert_objectives import NegateMinimize
from skcriteria.preprocessing.scalers import MinMaxScaler

from decisions import Analysis, ConsequenceTable, Objective, analyse, rank

RANDOM = np.random.default_rng(2016)
ATTRIBUTES = [name for name, one in vars(Analysis).items() if isinstance(one, cached_property)]


def seconds(work, repeat):
    return min(timeit.repeat(work, number=1, repeat=repeat))


def megabytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def problem(alternatives, objectives):
    names = [f"a{i}" for i in range(alternatives)]
    goals = [Objective(f"o{i}", "min" if i % 2 else "max") for i in range(objectives)]
    return names, goals, RANDOM.random((alternatives, objectives))


def table_of(names, goals, matrix):
    return ConsequenceTable(names, goals, {one.name: matrix[:, i] for i, one in enumerate(goals)})


def read_everything(table, weights=None):
    analysis = analyse(table, weights)
    for name in ATTRIBUTES:
        getattr(analysis, name)


def against_scikit_criteria():
    names, goals, matrix = problem(100_000, 6)
    weights = RANDOM.dirichlet(np.ones(len(goals)))
    named = {one.name: weight for one, weight in zip(goals, weights, strict=True)}

    def their_table():
        directions = [one.direction for one in goals]
        return skcriteria.mkdm(matrix, directions, weights=weights, alternatives=names)

    def scaled(table):
        return MinMaxScaler(target="matrix").transform(NegateMinimize().transform(table))

    ours, theirs, model = table_of(names, goals, matrix), their_table(), WeightedSumModel()
    ready = scaled(theirs)
    scores = rank(ours, named).set_index("alternative")["score"][names]
    np.testing.assert_allclose(scores, model.evaluate(ready).e_.score, atol=1e-12)

    print(f"Ranking 100,000 x 6, against scikit-criteria {version('scikit-criteria')}")
    races = {
        "from an array: build, scale, rank": (
            lambda: rank(table_of(names, goals, matrix), named),
            lambda: model.evaluate(scaled(their_table())),
        ),
        "from a table: scale, rank": (
            lambda: rank(ours, named),
            lambda: model.evaluate(scaled(theirs)),
        ),
        "the same, but theirs already scaled": (
            lambda: rank(ours, named),
            lambda: model.evaluate(ready),
        ),
    }
    # The two take turns, so that other work on the machine slows both alike.
    times = {
        what: np.min([[seconds(work, repeat=2) for work in pair] for _ in range(10)], axis=0)
        for what, pair in races.items()
    }
    for what, (we, they) in times.items():
        print(f"  {what:38}{we * 1e3:6.0f} ms against {they * 1e3:4.0f} ms: {they / we:.1f} times")
    return min(they / we for we, they in times.values()) >= 3


def pareto_set():
    table = table_of(*problem(100_000, 4))
    taken = seconds(lambda: analyse(table).dominance, repeat=3)
    count = len(analyse(table).dominance.efficient)
    print(f"Pareto set of 100,000 x 4 ({count} members), and a dominator for each of the rest")
    print(f"  {taken:.2f} s")
    return taken < 1


def memory():
    print("Peak memory of every analysis, with 4 objectives")
    peaks = {}
    for count in (10_000, 100_000):
        table = table_of(*problem(count, 4))
        peaks[count] = megabytes(lambda table=table: read_everything(table))
        print(f"  {count:7,} alternatives: {peaks[count]:.0f} MB")
    return peaks[100_000] < 11 * peaks[10_000]


def simulated():
    print(
        "Every analysis of a run, with 3 objectives, 2 sets of weights and 2 uncertain parameters"
    )
    for alternatives, replicates in ((27, 500), (10_000, 1_000)):
        names, goals, matrix = problem(alternatives, 3)
        draws = RANDOM.normal(size=(2, 1, replicates))
        fish = RANDOM.normal(matrix[:, 0], 0.1, (1, replicates, alternatives))
        fish += draws[0, ..., None] * RANDOM.normal(0, 0.2, alternatives)
        outcomes = {"o0": fish, "o1": matrix[:, 1], "o2": matrix[:, 2]}
        table = ConsequenceTable(names, goals, outcomes, draws={"p": draws[0], "q": draws[1]})
        weights = {"a": {"o0": 6, "o1": 3, "o2": 1}, "b": {"o0": 1, "o1": 1, "o2": 1}}

        def work(table=table, weights=weights):
            read_everything(table, weights)

        size = f"{alternatives:,} x {replicates:,} replicates"
        print(f"  {size}: {seconds(work, repeat=2):.2f} s, {megabytes(work):.0f} MB more")


if __name__ == "__main__":
    met = [against_scikit_criteria(), pareto_set(), memory()]
    simulated()
    sys.exit(0 if all(met) else "A target was missed.")
