"""Reading a constraint from its words."""

import pytest

from decisions.constraints import Constraint

WORDS = {"over": ">", "above": ">", "more than": ">", "under": "<", "below": "<", "less than": "<"}


@pytest.mark.parametrize(("word", "sign"), list(WORDS.items()))
def test_a_label_may_hold_a_word_of_comparison(word, sign):
    label = f"Fish {word} 20 in"
    assert Constraint.parse(f"{label} at least 5") == Constraint(label, ">=", "5")
    assert Constraint.parse(f"{label} is below 5") == Constraint(label, "<", "5")
    assert Constraint.parse(f"cost {word} 3") == Constraint("cost", sign, "3")


def test_the_whole_phrase_is_read_and_not_its_end():
    assert Constraint.parse("cost no more than 3") == Constraint("cost", "<=", "3")
    assert Constraint.parse("cost is above 3") == Constraint("cost", ">", "3")
