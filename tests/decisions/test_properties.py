"""What must hold of every table. Small whole numbers make ties and constants common."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from pytest import approx

from decisions import ConsequenceTable, Exponential, Hypotheses, Linear, Objective, analyse, rank


def build(outcomes, directions, names=None, value=Linear(), **more):  # noqa: B008
    objectives = [Objective(f"o{i}", way, value=value) for i, way in enumerate(directions)]
    names = [f"a{i}" for i in range(outcomes.shape[-1])] if names is None else names
    columns = {one.name: column for one, column in zip(objectives, outcomes, strict=True)}
    return ConsequenceTable(names, objectives, columns, **more)


@st.composite
def problems(draw, futures=()):
    objectives, alternatives = draw(st.integers(1, 4)), draw(st.integers(1, 7))
    shape = (objectives, *futures, alternatives)
    outcomes = draw(arrays(int, shape, elements=st.integers(-4, 4), fill=st.nothing()))
    directions = draw(st.lists(st.sampled_from(["min", "max"]), min_size=4, max_size=4))
    points = draw(st.lists(st.integers(0, 5), min_size=objectives, max_size=objectives).filter(any))
    weights = {"w": {f"o{i}": point for i, point in enumerate(points)}}
    return outcomes.astype(float), directions[:objectives], weights


def assert_alike(one, other):
    names = one.table.alternatives
    assert other.scores.loc[names].to_numpy() == approx(one.scores.to_numpy(), abs=1e-12)
    assert other.ranks.loc[names].equals(one.ranks)
    assert {name: set(by) for name, by in one.dominance.dominated.items()} == {
        name: set(by) for name, by in other.dominance.dominated.items()
    }
    assert set(one.not_discriminating) == set(other.not_discriminating)
    shares = other.acceptability.ranks.loc[one.acceptability.ranks.index]
    assert shares.to_numpy() == approx(one.acceptability.ranks.to_numpy(), abs=1e-9)


@given(problems(), st.randoms(use_true_random=False))
def test_reordering_rows_and_columns_changes_nothing(problem, random):
    outcomes, directions, weights = problem
    table = build(outcomes, directions)
    shuffled = ConsequenceTable.from_frame(
        table.means.loc[random.sample(list(table.alternatives), len(table))],
        random.sample(table.objectives, len(directions)),
    )
    assert_alike(analyse(table, weights), analyse(shuffled, weights))


@given(problems(), st.sampled_from([1e-9, 0.3048, 2.2, 1e9]), st.integers(-40, 40))
def test_changing_units_changes_nothing(problem, factor, offset):
    outcomes, directions, weights = problem
    converted = outcomes.copy()
    converted[0] = (outcomes[0] + offset) * factor
    assert_alike(*(analyse(build(one, directions), weights) for one in (outcomes, converted)))


@given(problems(futures=(1, 3)), st.sampled_from([Linear(), Exponential(curvature=2)]))
def test_a_dominated_alternative_never_outranks_its_dominator(problem, value):
    outcomes, directions, weights = problem
    analysis = analyse(build(outcomes, directions, value=value), weights)
    ranks = analysis.ranks["w"]
    for name, dominators in analysis.dominance.dominated.items():
        assert dominators
        assert (ranks[dominators] <= ranks[name]).all()


@given(problems())
def test_dominance_agrees_with_comparing_every_pair(problem):
    outcomes, directions, _ = problem
    merits = (outcomes.T * [1 if way == "max" else -1 for way in directions]).tolist()
    expected = {
        f"a{i}": {
            f"a{j}"
            for j, other in enumerate(merits)
            if other != one and np.all(np.less_equal(one, other))
        }
        for i, one in enumerate(merits)
    }
    found = analyse(build(outcomes, directions)).dominance
    assert {name: set(found.dominated.get(name, ())) for name in expected} == expected
    assert found.efficient == [name for name, by in expected.items() if not by]


@given(problems(), st.floats(0.01, 0.99))
def test_switch_points_agree_with_ranking_at_that_weight(problem, weight):
    outcomes, directions, weights = problem
    table, stated = build(outcomes, directions), weights["w"]
    points = analyse(table, weights).switch_points.query("objective == 'o0'")
    assert [*points["low"], 1] == [0, *points["high"]]
    if rest := sum(stated.values()) - stated["o0"]:
        moved = {name: (1 - weight) * point / rest for name, point in stated.items()}
        scores = rank(table, moved | {"o0": weight}).set_index("alternative")["score"]
        claimed = points.query("low <= @weight <= high")["alternative"]
        assert scores[claimed].to_numpy() == approx(scores.max(), abs=1e-9)


@given(problems(futures=(4, 12)), arrays(int, 4, elements=st.integers(0, 3)).filter(np.any))
def test_partial_evpi_lies_between_0_and_evpi(problem, odds):
    outcomes, directions, weights = problem
    questions = pd.DataFrame({"q": list("aabb"), "r": list("cdcd")})
    table = build(
        outcomes,
        directions,
        hypotheses=Hypotheses("wxyz", odds / odds.sum(), questions),
        draws={"p": outcomes[0, :, :, 0]},
    )
    analysis = analyse(table, weights)
    found = analysis.information["w"]
    assert all(0 <= part <= found.evpi for part in found.partial_evpi.values())
    # Foresight of the very replicate is worth more than anything that can be learned.
    assert found.evpi <= analysis.firmness["w"].frame["regret"].min() + 1e-9
    survey = found.survey({"yes": {"a": 0.8, "b": 0.3}, "no": {"a": 0.2, "b": 0.7}})
    assert 0 <= survey.evsi <= found.partial_evpi["q"] + 1e-12


@given(problems(futures=(2, 3)))
def test_shares_add_up_whatever_the_ties(problem):
    outcomes, directions, weights = problem
    analysis = analyse(build(outcomes, directions, hypotheses=Hypotheses("xy", [30, 70])), weights)
    for axis in (0, 1):
        assert analysis.acceptability.ranks.sum(axis=axis).to_numpy() == approx(1)
    assert analysis.firmness["w"].frame["chance_best"].sum() == approx(1)


@pytest.mark.parametrize("objectives", [2, 4])
def test_a_large_table_gives_one_true_dominator_for_each(objectives):
    outcomes = np.random.default_rng(1).integers(0, 30, (objectives, 1500)).astype(float)
    table = build(outcomes, ["max"] * objectives)
    found = analyse(table).dominance
    beats = (outcomes[:, :, None] >= outcomes[:, None]).all(0)
    beats &= ~beats.T
    assert found.efficient == list(table.alternatives[~beats.any(axis=0)])
    winners = table.positions(by for [by] in found.dominated.values())
    assert beats[winners, table.positions(found.dominated)].all()


def test_memory_does_not_grow_as_the_square_of_the_alternatives():
    count = 20_000  # one byte for each pair would take 400 MB
    outcomes = np.random.default_rng(2).random((4, count))
    objectives = [Objective(name, "max", smallest_difference=0.01) for name in "abcd"]
    table = ConsequenceTable(
        map(str, range(count)), objectives, dict(zip("abcd", outcomes, strict=True))
    )
    tracemalloc.start()
    analysis = analyse(table)
    for name in ("ranking", "dominance", "switch_points", "acceptability", "firmness", "notes"):
        getattr(analysis, name)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 50e6
