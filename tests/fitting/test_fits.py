import math
import runpy

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import leslie
from leslie.errors import FitError, InputError, InputWarning
from leslie.fitting import FITS

pytestmark = pytest.mark.filterwarnings("ignore::leslie.errors.InputWarning")
AGES = [1, 2, 3, 4, 5]


def fit(command, columns, **options):
    return FITS[command](pd.DataFrame(columns), **options)


def values(found):
    return {name: one.value for name, one in found.estimates.items()}


@pytest.fixture(scope="module")
def walleye(root):
    return pd.read_excel(root / "data/studies/walleye-simulated.xlsx", engine="calamine")


def test_the_walleye_are_what_their_script_makes(root, walleye):
    header, *rows = runpy.run_path(root / "data/walleye/simulate.py")["simulate"]()
    assert (list(header), list(map(list, rows))) == (list(walleye), walleye.to_numpy().tolist())


def test_the_walleye_give_back_their_parameters(walleye):
    truth = {"l_inf": 680, "k": 0.25, "t0": -0.6, "cv": 0.07, "z": 0.55, "age_50": 3.2}
    found = {}
    for command in ("growth", "catch-curve", "maturity"):
        found |= FITS[command](walleye).estimates
    assert [n for n in truth if not found[n].low < truth[n] < found[n].high] == []


@pytest.mark.parametrize("method", ["weighted", "unweighted", "chapman-robson"])
def test_counts_with_zeros_equal_one_row_for_each_fish(walleye, method):
    counts = np.bincount(walleye["Age"], minlength=20)
    counted = fit("catch-curve", {"age": range(20), "catch": counts}, method=method)
    assert counted.estimates == fit("catch-curve", walleye, method=method).estimates
    assert counted.statistics["ages"][0] == counts.argmax()


def test_fishing_is_what_natural_mortality_leaves():
    halving = {"age": AGES, "n": [160, 80, 40, 20, 10]}
    assert values(fit("catch-curve", halving, natural_mortality=0.2)) == pytest.approx(
        {"z": math.log(2), "survival": 0.5, "fishing_mortality": math.log(2) - 0.2}
    )
    assert "placeholder" in fit("catch-curve", halving).snippet


def test_a_thin_tail_is_announced():
    with pytest.warns(InputWarning, match="flatten the line"):
        columns = {"age": [*AGES, 6, 7, 8, 14], "n": [200, 100, 50, 25, 12, 6, 3, 1, 1]}
        z = fit("catch-curve", columns, method="unweighted").estimates["z"]
    assert z.value + 3 * z.se < math.log(2) < z.high


@pytest.mark.parametrize(("l_inf", "k", "t0"), [(9, 1.8, 0.1), (3000, 0.03, -5), (60, 0.3, 0.9)])
def test_growth_needs_no_starting_values(l_inf, k, t0):
    age = np.arange(1, 9)
    found = fit("growth", {"age": age, "length": l_inf * (1 - np.exp(-k * (age - t0)))})
    assert values(found) == pytest.approx({"l_inf": l_inf, "k": k, "t0": t0}, rel=1e-5)


def test_a_slip_of_typing_is_pointed_out(walleye):
    slipped = walleye.copy()
    slipped.loc[7, "Length (mm)"] //= 10
    with pytest.warns(InputWarning, match=r"very far from the curve in iloc\[7, 2\]\."):
        fit("growth", slipped)
    assert fit("growth", walleye).notes == ()


def test_an_unknown_unit_is_not_guessed(walleye):
    inches = {"age": walleye["Age"], "length": walleye["Length (mm)"] / 25.4}
    assert fit("growth", inches).settings["population.growth.l_inf"].endswith(" ?")
    assert fit("growth", inches, unit="Inches").units["l_inf"] == "in"


def test_maturity_agrees_with_a_general_optimiser(walleye):
    length, mature = walleye["Length (mm)"], walleye["Mature"] == "yes"

    def misfit(points):
        share = 1 / (1 + 19 ** ((points[0] - length) / (points[1] - points[0])))
        return -stats.bernoulli.logpmf(mature, share).sum()

    best = optimize.minimize(misfit, [400, 550], method="Nelder-Mead").x
    assert list(values(fit("maturity", walleye, of="length")).values()) == pytest.approx(best, 1e-5)


def test_maturity_however_it_is_coded(walleye):
    mature = walleye["Mature"] == "yes"
    table = mature.groupby(walleye["Age"]).agg(["size", "sum", "mean"])
    expected = pytest.approx(values(fit("maturity", walleye)))
    for columns in (
        {"age": walleye["Age"], "maturity": mature},
        {"n": table["size"], "mature": table["sum"]},
        {"n": table["size"], "mature": table["mean"]},
        {"n": table["size"], "Mature (%)": table["mean"] * 100},
    ):
        assert values(fit("maturity", columns)) == expected
    staged = {"age": walleye["Age"], "maturity": mature * 2 + 1}
    assert values(fit("maturity", staged, mature_stages="3,4")) == expected


def test_habitat_agrees_with_scipy():
    cover, index = [13.4, 15, 18, 21, 24, 17], [2.9, 2.0, 1.9, 0.8, 0.6, 1.7]
    found = fit("habitat", {"Year": range(6), "Hydrilla (acres)": cover, "Age-0 CPUE": index})
    line = stats.linregress(cover, index)
    assert list(values(found).values()) == pytest.approx(
        [line.intercept, line.slope, np.mean(cover), np.std(cover, ddof=1)]
    )
    assert found.estimates["slope"].se == pytest.approx(line.stderr)
    assert found.settings["habitat.hydrilla.level.varies"] == "yearly"


def test_snippets_are_in_the_units_of_a_study():
    size = np.array([1.0, 2, 4, 8, 16])
    found = fit("stock-recruit", {"SSB (t)": size, "Recruits (millions)": 3 * size / (1 + size)})
    assert (values(found)["a"], values(found)["b"]) == pytest.approx((3, 1))
    assert [found.settings[f"recruitment.beverton_holt.{n}"] for n in "ab"] == [3000, 0.001]
    found = fit("fecundity", {"Weight (lb)": size, "Eggs (thousands)": 30 * size**1.1})
    assert list(found.settings.values()) == ["weight", "lb", 30_000, 1.1]


def test_autocorrelation_follows_the_years_and_not_the_rows():
    random = np.random.default_rng(1)
    stock = random.uniform(1, 10, 30)
    recruits = stock * np.exp(np.sin(np.arange(30) / 2) - stock / 5)
    years = pd.DataFrame({"year": range(30), "stock": stock, "recruits": recruits})
    found = fit("stock-recruit", years.sort_values("stock"), model="ricker")
    r = np.log(recruits / stock / values(found)["a"]) + values(found)["b"] * stock
    assert values(found)["autocorrelation"] == pytest.approx(r[1:] @ r[:-1] / (r @ r))
    undated = years.sort_values("stock").drop(columns="year")
    assert "autocorrelation" not in fit("stock-recruit", undated, model="ricker").names


@pytest.mark.parametrize("model", ["ricker", "beverton-holt"])
def test_no_density_dependence_warns(model):
    with pytest.warns(InputWarning, match="set to 0"):
        found = fit("stock-recruit", {"stock": AGES, "recruits": [1, 3, 5, 9, 12]}, model=model)
    assert values(found)["b"] == 0


def test_a_full_bag_means_that_many_or_more():
    catch = stats.nbinom(1.5, 1.5 / (1.5 + 4))  # a mean of 4
    trips = 1e4 * np.append(catch.pmf([0, 1, 2]), catch.sf(2))
    found = fit("creel", {"kept": [0, 1, 2, "3+"], "trips": trips})
    assert values(found) == pytest.approx({"mean": 4, "dispersion": 1.5}, rel=1e-5)
    saved = found.statistics["harvest_saved"][0]
    assert saved["bag_limit"] == 2
    assert saved["observed"] == pytest.approx(trips[3] / (trips @ [0, 1, 2, 3]))
    assert saved["negative_binomial"] == pytest.approx(saved["observed"], rel=1e-5)


def test_even_catches_are_poisson():
    found = fit("creel", {"harvest": [1, 2, 2, 2, 3] * 10})
    assert values(found) == {"mean": 2, "dispersion": math.inf}
    assert found.estimates["mean"].se == pytest.approx(math.sqrt(2 / 50), rel=1e-4)
    assert found.settings == {}


def test_groups_are_fitted_apart_and_one_may_fail(walleye):
    fish = walleye.copy()
    fish.loc[fish.index[fish["Sex"] == "F"][-1], "Sex"] = "f"
    fish.loc[len(fish)] = ["SIM-401", 1, 200, 70, "U", "no"]
    with pytest.warns(InputWarning, match="Sex U: the fit needs at least 3"):
        found = fit("growth", fish, by="sex")
    assert (list(found.groups), found.n) == (["F", "M"], 401)
    assert found.groups["F"].estimates == fit("growth", walleye.query("Sex == 'F'")).estimates
    with pytest.raises(FitError, match="limit of 200 groups"):
        fit("growth", walleye, by="Fish ID")


@pytest.mark.parametrize("command", ["growth", "catch-curve", "maturity"])
def test_draws_have_the_covariance_of_the_fit(walleye, command):
    found = fit(command, walleye)
    assert found.draw(np.zeros(len(found.names))) == pytest.approx(values(found))
    drawn = found.draw(np.random.default_rng(1).normal(size=(50_000, len(found.names))))
    sd = np.sqrt(np.diag(found.covariance))
    error = (np.cov(list(drawn.values())) - found.covariance) / np.outer(sd, sd)
    assert np.abs(error).max() < 0.05


def test_a_notebook_shows_labels_as_text(walleye):
    found = fit("growth", walleye.assign(Sex="<b>$x$"), by="Sex")
    assert "&lt;b&gt;$x$" in found._repr_html_()
    assert "l_inf (mm)" in repr(found)


@pytest.mark.parametrize(
    ("command", "columns", "options", "message"),
    [
        ("catch-curve", {"age": [3] * 9}, {}, "at least 3 ages"),
        ("catch-curve", {"age": AGES, "n": AGES}, {}, "rises to a peak at age 5"),
        ("catch-curve", {"age": AGES, "n": AGES}, {"ages": "1-5"}, "does not fall"),
        ("catch-curve", {"age": AGES, "fish": AGES}, {}, "--count-column"),
        ("catch-curve", {"age": [1, 1, 1, 2, 3], "number": AGES}, {}, "--per-row"),
        ("catch-curve", {"age": AGES, "n": [0.9, 0.5, 0.3, 0.2, 0.1]}, {}, "unweighted"),
        ("catch-curve", {"age": AGES, "n": [9, 8, 7, 6, 5]}, {"natural_mortality": 1}, "cannot be"),
        ("catch-curve", {"age": AGES}, {"ages": "6-2"}, "like 2-6"),
        ("catch-curve", {"age": AGES}, {"method": "wieghted"}, "Did you mean weighted"),
        ("growth", {"age": [2] * 5, "length": AGES}, {}, "there is only 1"),
        ("growth", {"age": AGES, "length": [1, 2, -99, 4, 5]}, {}, r'iloc\[2, 1\]: "-99"'),
        ("growth", {"age": [1, 2, 3, 4, 999], "length": AGES}, {}, "too old"),
        ("growth", {"age (days)": AGES, "length": AGES}, {}, "in years"),
        ("growth", {"age": AGES, "length": AGES}, {}, "does not slow"),
        ("growth", {"age": AGES, "length": [9, 6, 4, 3, 3]}, {}, "does not increase"),
        ("growth", {"age": AGES, "length": [1, 9, 9, 9, 8]}, {}, "k has no limit"),
        ("growth", {"age": AGES, "TL (mm)": AGES}, {"unit": "in"}, "but the header"),
        ("fecundity", {"length": [5] * 5, "eggs": AGES}, {}, "2 different lengths"),
        ("maturity", {"age": AGES, "mature": [0, 0, 1, 1, 1]}, {}, "is a step"),
        ("maturity", {"age": AGES, "mature": [1] * 5}, {}, "every fish is mature"),
        ("maturity", {"age": AGES, "mature": [1, 1, 0, 1, 0]}, {}, "does not rise"),
        ("maturity", {"age": AGES, "mature": AGES}, {}, "--mature-stages"),
        ("habitat", {"index": AGES, "a": AGES, "b": AGES}, {}, "--covariate-column"),
        ("habitat", {"index": AGES, "a": [11, 12, 13, 14, 15]}, {}, "must be positive"),
        ("stock-recruit", {"stock": AGES, "recruits": AGES[::-1]}, {}, "does not converge"),
        ("creel", {"harvest": [0] * 9}, {}, "no trip kept"),
        ("creel", {"harvest": [2] * 9}, {"bag_limit": 2}, "every trip filled"),
        ("creel", {"harvest": [0, 3] * 9}, {"bag_limit": 3}, "does not converge"),
        ("creel", {"harvest": [0, 1.5]}, {}, "whole number"),
        ("creel", {"harvest": [0, 1, "2+"] * 3}, {"bag_limit": 5}, "2 or less"),
        ("creel", {"harvest": [0, 4, 4], "anglers": [1, 3, 2]}, {}, "unclear"),
    ],
)
def test_bad_data_give_the_cause(command, columns, options, message):
    with pytest.raises(InputError, match=message):
        fit(command, columns, **options)


def test_weight_is_a_line_through_the_logarithms():
    random = np.random.default_rng(3)
    length = random.uniform(8, 28, 50)
    weight = 2.4e-4 * length**3.14 * random.lognormal(0, 0.1, 50)
    fit = leslie.fit_weight(pd.DataFrame({'Length"': length, "Wt": weight}), weight_unit="lb")
    b, log_a = np.polyfit(np.log(length), np.log(weight), 1)
    assert fit.settings == {
        "population.weight.length_unit": "in",
        "population.weight.unit": "lb",
        "population.weight.a": pytest.approx(np.exp(log_a), rel=1e-5),
        "population.weight.b": pytest.approx(b, rel=1e-5),
    }
