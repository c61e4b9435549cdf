# A study as a user of format 1 wrote it. Neither this file nor those beside it may change.
format: 1
title: Étang
run: {years: 5, replicates: 6, seed: 11}

population:
  last_age: 6
  plus_group: true
  initial: {equilibrium: fished}
  natural_mortality: {1: 0.5, 2+: 0.25}
  growth: {l_inf: 26 in, k: {distribution: lognormal, mean: 0.3, cv: 0.1, varies: once}, t0: -0.5}
  length_cv: 0.1
  weight: {a: 0.00025, b: 3.1, length_unit: in, unit: lb}
  maturity: {age_50: 3, age_95: 4}
  fecundity: {of: weight, unit: lb, a: 25000, b: 1}
recruitment:
  beverton_holt: {r0: 4000, steepness: {distribution: expert, low: 0.55, best: 0.75, high: 0.9}}
  deviations: {sd: 0.6, autocorrelation: 0.3}
stocking: {number: 0, survival: 5%}
fishery:
  fishing_mortality: 0.3
  selectivity: {length_50: 11 in, length_95: 14 in}
  release_mortality: 0.1
  trips: 600
  bag_limit: 2

hypotheses:
  gentle: {belief: 0.7, set: {fishery.release_mortality: 0.05}}
  rough: {belief: 0.3, set: {fishery.release_mortality: 0.4}}

actions:
  limit:
    no: {label: No length limit}
    18in: {set: {fishery.min_length: 18 in}}
  stocking:
    wild: {set: {stocking.number: 0}}
    stocked: {set: {stocking.number: {cycle: [20000, 0]}}, scores: {dollars: 3000}}
status_quo: no+wild

objectives:
  spawners: {direction: max, measure: "quantile(final(spawners), 0.25)"}
  harvest: {direction: max, unit: fish, measure: average(harvest)}
  risk: {direction: min, measure: probability(lowest(abundance) < 6500)}
  cost: {direction: min, measure: dollars}
weights:
  anglers: {spawners: 20, harvest: 50, risk: 20, cost: 10}
  managers: {spawners: 30, harvest: 20, risk: 25, cost: 25}
assumptions:
  population: {status: assumed, note: Made up.}
