format: 1
title: Étang
run:
  years: 5
  replicates: 6
  seed: 11
  demographic_stochasticity: false
  outputs: []
population:
  first_age: 1
  last_age: 6
  plus_group: true
  initial: {equilibrium: fished}
  natural_mortality: {1: 0.5, 2+: 0.25}
  growth:
    l_inf: 26 in
    k: {distribution: lognormal, mean: 0.3, cv: 0.1, varies: once}
    t0: -0.5
  length_cv: 0.1
  weight: {a: 0.00025, length_unit: in, unit: lb, b: 3.1}
  maturity: {age_50: 3, age_95: 4}
  female_fraction: 0.5
  fecundity: {of: weight, unit: lb, a: 25000, b: 1}
  spawning_time: 0
recruitment:
  basis: eggs
  beverton_holt:
    steepness: {distribution: expert, low: 0.55, best: 0.75, high: 0.9, confidence: 1, varies: once}
    r0: 4000
  lag: 1
  deviations: {sd: 0.6, autocorrelation: 0.3, bias_correction: true}
stocking:
  number: 0
  survival: 0.05
  age: 0
fishery:
  fishing_mortality: 0.3
  selectivity: {length_50: 11 in, length_95: 14 in}
  effort: 1
  closed_season: 0
  trips: 600
  bag_limit: 2
  release_mortality: 0.1
  handling_mortality: 0
  non_compliance: 0
hypotheses:
  gentle:
    label: ""
    about: ""
    belief: 0.7
    set: {fishery.release_mortality: 0.05}
  rough:
    label: ""
    about: ""
    belief: 0.3
    set: {fishery.release_mortality: 0.4}
actions:
  limit:
    no:
      label: No length limit
      set: {}
      scores: {}
    18in:
      label: ""
      set: {fishery.min_length: 18 in}
      scores: {}
  stocking:
    wild:
      label: ""
      set: {stocking.number: 0}
      scores: {}
    stocked:
      label: ""
      set:
        stocking.number:
          cycle: [20000, 0]
      scores: {dollars: 3000}
status_quo: no+wild
objectives:
  spawners:
    label: ""
    direction: max
    unit: ""
    measure: quantile(final(spawners), 0.25)
  harvest: {label: "", direction: max, unit: fish, measure: average(harvest)}
  risk:
    label: ""
    direction: min
    unit: ""
    measure: probability(lowest(abundance) < 6500)
  cost: {label: "", direction: min, unit: "", measure: dollars}
weights:
  anglers: {spawners: 20, harvest: 50, risk: 20, cost: 10}
  managers: {spawners: 30, harvest: 20, risk: 25, cost: 25}
assumptions:
  population: {status: assumed, note: Made up.}
