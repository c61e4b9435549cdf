"""How the cohort model's time and memory grow.

python benchmarks/cohort.py
"""

import sys
import time
import tracemalloc

import leslie

UNFISHED = {"cohort.fishery.effort": 0}


def baseline(changes):
    """The paper's: 30 runs of 4,000 fish for 25 years, under one portfolio."""
    content = leslie.load("weakfish").to_dict()
    return leslie.load({key: content[key] for key in ("run", "cohort")}).with_values(changes)


def seconds(studies, repeats=5):
    """The best time of each. They take turns, so that a busy moment slows all alike."""
    best = dict.fromkeys(studies, float("inf"))
    for _ in range(repeats):
        for name, study in studies.items():
            start = time.perf_counter()
            leslie.run(study, jobs=1, keep="measures")
            best[name] = min(best[name], time.perf_counter() - start)
    return best


def peak_megabytes(study):
    tracemalloc.start()
    leslie.run(study, jobs=1, keep="measures")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main():
    cases = {
        "fished": {},
        "unfished": UNFISHED,
        "more fish": {"cohort.fish": 40_000},
        "more years": {"run.years": 250},
    }
    took = seconds({name: baseline(changes) for name, changes in cases.items()})
    immortal = UNFISHED | {"cohort.natural_mortality": 0, "run.replicates": 2}
    short, long = (peak_megabytes(baseline(immortal | {"run.years": n})) for n in (10, 100))
    figures = [
        ("Fished, seconds", took["fished"], 0.5),
        ("Unfished, seconds", took["unfished"], 2),
        ("10 times the fish, times as long", took["more fish"] / took["fished"], 12),
        ("10 times the years, all dead, times as long", took["more years"] / took["fished"], 1.25),
        ("10 times the months, all alive, times the memory", long / short, 1.25),
    ]
    for label, figure, most in figures:
        print(f"{label}: {figure:.2f} (at most {most}){'' if figure <= most else '  MISSED'}")
    return any(figure > most for _, figure, most in figures)


if __name__ == "__main__":
    sys.exit(main())
