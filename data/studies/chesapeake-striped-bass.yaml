format: 1
title: Striped bass in Chesapeake Bay, Maryland, in 1985
source: Boreman and Goodyear (1984), Woods Hole Laboratory Reference Document 84-29
description: >-
  Egg deposition has fallen every year since 1976. Are the size limits of the 1981 coastwide plan
  enough to stop the fall, or must fishing be cut as well? The stock and the regulations are the
  paper's. The objectives and weights are examples. For the years ahead, run
  leslie egg-index chesapeake-striped-bass boreman-1984.

run: {replicates: 1}          # each regulation is judged per recruit, and nothing is random

population:
  first_age: 1
  last_age: 15
  initial: {total: 10000000}
  natural_mortality: 0.15
  weight: {w_inf: 92.2 lb, k: 0.120, t0: 0.70, b: 3}
  maturity: {4: 0.25, 5: 0.75, 6: 0.95, 7+: 1}
  female_fraction: 0.5
  fecundity: {of: weight, unit: lb, intercept: 1418.6, slope: 75858}

recruitment:
  egg_survival: 2.428e-6

fishery:
  fishing_mortality: 0.4
  min_age: 2

# The harder the stock was fished, the better its eggs must have survived to give the same young.
hypotheses:
  F0.4: {label: F has been 0.4}
  F0.6:
    label: F has been 0.6
    set: {fishery.fishing_mortality: 0.6, recruitment.egg_survival: 7.449e-6}

actions:
  size:
    age2: {label: Entry at age 2}
    plan:
      label: The 1981 plan, 14 in for the bay and 24 in for the coast
      set:
        fishery.min_age: 2.5
        parts: {coast: {share: 0.5, from_age: 3, to_age: 4, min_age: 5}}
    age5: {label: Entry at age 5 everywhere, set: {fishery.min_age: 5}}
  effort:
    same: {label: No cut in F}
    cut25: {label: F cut by 25%, set: {fishery.effort: 0.75}, scores: {cut: 25}}
    cut55: {label: F cut by 55%, set: {fishery.effort: 0.45}, scores: {cut: 55}}
    closed: {label: No fishing, set: {fishery.effort: 0}, scores: {cut: 100}}

exclude:
  - {size: [plan, age5], effort: closed}   # with no fishing, size limits are all alike

status_quo: age2+same

objectives:
  safety:
    label: Chance that the decline stops
    direction: max
    measure: probability(replacement_ratio >= 1)
  recovery:
    label: Recruits left by each recruit
    direction: max
    measure: replacement_ratio
  harvest:
    label: Harvest per 100 recruits
    direction: max
    unit: fish
    measure: 100 * harvest_per_recruit
  access:
    label: Fishing given up
    direction: min
    unit: "%"
    measure: cut

weights:
  balanced: {safety: 0.35, recovery: 0.25, harvest: 0.25, access: 0.15}
  fishery: {safety: 0.2, recovery: 0.05, harvest: 0.5, access: 0.25}
  conservation: {safety: 0.35, recovery: 0.5, harvest: 0.1, access: 0.05}

assumptions:
  population.last_age:
    status: published
    note: The paper's egg index stops at age 15. Its lifetime eggs of a female go on to age 30.
  population.weight:
    status: calibrated
    note: >-
      The paper prints no growth curve. This one was chosen to give its Table 1, and its 8.6
      million eggs in the life of an unfished female.
  population.fecundity:
    status: published
    note: Equation 3, which is 555,182 + 75,858 (pounds − 7.3), multiplied out.
  population.female_fraction:
    status: inferred
    note: The paper's indices and survival rates count half of the eggs, those that are female.
  population.initial:
    status: assumed
    note: The paper has only an index. No objective here depends on the size of the stock.
  recruitment.egg_survival:
    status: published
    note: The mean for 1980 to 1984. Nothing limits the stock, so growth is potential and no forecast.
  fishery.min_age:
    status: inferred
    note: Entry at age 2 is read as fishing from the second birthday on.
  actions.size.plan:
    status: inferred
    note: >-
      Half of the fish leave the bay at age 3 and are not fished until 5. As in the paper, the
      plan's allowance of four short fish a day is left out.
  hypotheses: {status: assumed, note: The paper does not favour either F.}
  weights: {status: assumed, note: Examples.}
