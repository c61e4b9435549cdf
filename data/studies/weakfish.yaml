format: 1
title: Closed seasons and size limits for weakfish in Chesapeake Bay
source: Lowerre-Barbieri, Lowerre and Barbieri (1998), Can. J. Fish. Aquat. Sci. 55, 2244
description: >-
  One year class of 4,000 females, followed month by month from its first January. The biology and
  the status quo are the paper's. The other portfolios and the weights are examples.

run: {years: 25, replicates: 30, seed: 1998}

cohort:
  fish: 4000
  subcohorts:                 # by birth month, with the mean length at age 1
    May: {share: 1, length: 207 mm}
    June: {share: 1, length: 188 mm}
    July: {share: 1, length: 171 mm}
    August: {share: 1, length: 152 mm}
  growth:
    l_inf: 919 mm
    t0: -0.13
    length_cv: 0.1
    l_inf_cv: 0.1
    correlation: 0.95
    seasonality: 1
    slowest: February
    birthday: February        # with a seasonality of 0, use May
  weight: {a: 4.7e-6, b: 3.13, length_unit: mm, unit: g}
  natural_mortality: 0.2004   # rates are per year: this is 0.0167 a month
  female_fraction: 1
  maturity: {first_length: 170 mm, full_length: 210 mm, chance: 0.5}
  spawning:
    batches: {May-Aug: 10}
    batches_cv: 0.1
    batch_fecundity: {of: length, unit: mm, intercept: -349558, slope: 1544}
    small_fish: {from_length: 170 mm, age: 3}
  fishery:
    fishing_mortality: {Apr-Oct: 1.368, Nov-Mar: 0.684}   # 0.114 and 0.057 a month
    catchable_length: 200 mm
    min_length: {Apr-Oct: 305 mm, Nov-Mar: 200 mm}
    release_mortality: 0

actions:
  season:
    open: {label: Open all year}
    early: {label: Closed May and June, set: {cohort.fishery.closed_months: May-Jun}}
    spawning: {label: Closed May to August, set: {cohort.fishery.closed_months: May-Aug}}
    winter: {label: Closed November to March, set: {cohort.fishery.closed_months: Nov-Mar}}
  size:
    seasonal: {label: "12 inches, or 8 in winter"}
    12in: {label: 12 inches all year, set: {cohort.fishery.min_length: 305 mm}}
    16in: {label: 16 inches all year, set: {cohort.fishery.min_length: 406 mm}}

status_quo: open+seasonal

objectives:
  eggs: {label: Lifetime eggs, direction: max, unit: billion, measure: total(eggs) / 1e9}
  yield: {label: Lifetime yield, direction: max, unit: kg, measure: total(yield)}
  catch: {label: Fish landed, direction: max, unit: fish, measure: total(caught)}

weights:
  eggs and yield: {eggs: 1, yield: 1, catch: 0}
  anglers: {eggs: 1, yield: 1, catch: 3}

assumptions:
  cohort.subcohorts: Equal numbers, with lengths from 0.59 mm of growth a day until 1 May.
  cohort.growth: The paper's l_inf and t0 come from field data; it chose the variation and the season.
  cohort.growth.birthday:
    status: inferred
    note: >-
      The paper does not say which value of t is its first January. Its tables come out when that
      month runs from t = 11 to 12.
  cohort.growth.slowest:
    status: inferred
    note: The printed curve stops at t = 12, which is then 1 February. The text says December.
  cohort.weight: Gutted weight.
  cohort.natural_mortality: 0.0167 a month, at every age.
  cohort.female_fraction: The paper follows females only.
  cohort.maturity:
    status: inferred
    note: >-
      The lengths and the chance are the paper's. Its shares of mature fish come out when the chance
      is taken anew each month, at the length reached by the month's end.
  cohort.spawning: One batch every three days. Fecundity was measured on fish of 296 to 429 mm.
  cohort.fishery.fishing_mortality: A total of 1.08 a year, from 1956 to 1958, halved in winter.
  cohort.fishery.catchable_length: The size from which the paper counts a fish as a recruit.
  cohort.fishery.min_length: The bay's limit of 1993, and the smallest fish in the winter trawls.
  cohort.fishery.release_mortality:
    status: assumed
    note: The paper has none, which flatters every size limit.
  actions:
    status: assumed
    note: Examples. Effort lost to a closure does not move to other months.
  weights: {status: assumed, note: Examples.}
