format: 1
title: Equivalent regulations for striped bass in Rhode Island
source: Prager, O'Brien and Saila (1987), Using lifetime fecundity to compare management strategies
description: >-
  The interstate commission asked for a 24-inch minimum, which would have closed the state's net
  fisheries. Would 18 inches and less fishing leave as many eggs? There is no recruitment here,
  so regulations are compared per recruit, with no projection.

run: {replicates: 1}          # nothing here is uncertain

population:
  first_age: 3
  last_age: 25
  natural_mortality: 0.15
  growth: {l_inf: 149.2 cm, k: 0.102, t0: 0.232}     # fork length
  weight: {a: 1.2e-5, b: 3, length_unit: cm, unit: kg}
  female_fraction: 1          # a recruit is a female
  maturity: 1                 # the fecundity curve already allows for immature fish
  # The paper's equation 7, multiplied out: 1000 · (941.2 + 569.3 T + 68.5 T²) eggs,
  # where T = 0.00856 · length − 6.008.
  fecundity: {of: length, unit: mm, polynomial: [-6574.016, -2172.49376, 5.0192416]}

# The commission's proposal, which is the paper's regime 1. Limits are in fork length, like growth.
fishery:
  fishing_mortality: 0.45
  min_length: 22.5 in

actions:
  limit:
    17in: {label: 17 inches total length, set: {fishery.min_length: 16 in}, scores: {nets: 1}}
    18in: {label: 18 inches total length, set: {fishery.min_length: 16.8 in}, scores: {nets: 1}}
    24in: {label: 24 inches total length, set: {fishery.min_length: 22.5 in}, scores: {nets: 0}}
  fishing:
    F45: {label: Fishing as now, set: {fishery.fishing_mortality: 0.45}}
    F30: {label: A third less fishing, set: {fishery.fishing_mortality: 0.30}}

status_quo: 17in+F45

objectives:
  eggs:
    label: Lifetime eggs of a female
    direction: max
    unit: eggs
    measure: eggs_per_recruit
  landings:
    label: Yield per recruit
    direction: max
    unit: kg
    measure: yield_per_recruit
  nets:
    label: Net fisheries stay open
    direction: max
    measure: nets

weights:
  restoration: {eggs: 0.6, landings: 0.1, nets: 0.3}
  equal: {eggs: 1, landings: 1, nets: 1}

assumptions:
  population.natural_mortality: From tagging in California, as the paper had no Atlantic estimate.
  population.growth: Fitted to Rhode Island's commercial landings (O'Brien and Sisson 1982).
  population.fecundity:
    status: inferred
    note: >-
      The curve is published (Goodyear 1984, Chesapeake Bay fish). It is negative below 436 mm,
      and the paper's totals come out when that counts as no eggs.
  population.weight:
    status: assumed
    note: >-
      The paper has no weights. This cube law makes a fish of 22.5 inches weigh 2.2 kg. It affects
      yield and spawning biomass, and none of the paper's figures.
  fishery.fishing_mortality: The middle of the range that Boreman (1982) estimated.
  fishery.min_length: The paper gives 24, 18 and 17 inches total length as 22.5, 16.8 and 16 fork.
  objectives:
    status: assumed
    note: >-
      The paper compares eggs alone. Yield is added here, and the score for nets stands for its
      remark that a 24-inch limit would all but end the gill-net and trap-net fisheries.
  weights:
    status: assumed
    note: For illustration. The paper weighs nothing.
