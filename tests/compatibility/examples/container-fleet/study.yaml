# A container ship, from her fleet's failure records to a fault tree, availability and a budget.
#
# After Karadimas, "Reliability analysis/mapping for marine vessels", National Technical University
# of Athens, 2010. Parts are grouped by the maker's interval. The lives are fitted from records.csv
# with the families chosen there, and the prices are from there too. The repair times, the horizon
# and the daily round are invented.
#
#   marram fit records.csv --by group
#   marram analyze study.yaml --at 1000 --at 2000 --report ship.html
#   marram run study.yaml
marram: 1
name: Container ship
horizon: 1 year

components:
  ME 4000 h:
    name: Main engine
    life: &me4000 {fit: records.csv, type: weibull, group: ME 4000 h}
    repair: {takes: 12 h, cost: 7280}
  ME 8000 h:
    name: Main engine
    life: &me8000 {fit: records.csv, type: normal, group: ME 8000 h}
    repair: {takes: 24 h, cost: 17135.71}
  DG:
    name: Diesel generator
    count: 3
    life: &dg4000 {fit: records.csv, type: weibull, group: DG 4000 h}
    repair: {takes: 16 h, cost: 3060}
  # Nobody notices a failed auxiliary until the daily round.
  AUX 4000 h:
    name: Auxiliaries
    life: &aux4000 {fit: records.csv, type: loglogistic, group: AUX 4000 h}
    hidden: true
    repair: {takes: 8 h, cost: 3950}
  AUX 6000 h:
    like: AUX 4000 h
    life: &aux6000 {fit: records.csv, type: normal, group: AUX 6000 h}
  AUX 8000 h:
    like: AUX 4000 h
    life: &aux8000 {fit: records.csv, type: logistic, group: AUX 8000 h}

groups:
  propulsion: {fails_if: {any: [ME 4000 h, ME 8000 h]}}
  power: {fails_if: {all: [DG]}}
  auxiliaries: {fails_if: {any: [AUX 4000 h, AUX 6000 h, AUX 8000 h]}}
  # The thesis also counts the loss of any one generator as a failure: --top "every machine".
  every machine: {series: [propulsion, DG, auxiliaries]}

system:
  fails_if: {any: [propulsion, power, auxiliaries]}

tasks:
  daily round: {do: inspect, components: [AUX 4000 h, AUX 6000 h, AUX 8000 h], every: 1 day}

simulation: {while_down: run}

alternatives:
  Weekly round: {tasks: {daily round: {every: 1 week}}}

budget:
  running_per_year: 7100 h
  items:
    ME 4000 h: {life: *me4000, replacement_cost: 7280, inspection_cost: 733, inspect_every: 4000 h}
    ME 8000 h: {life: *me8000, replacement_cost: 17135.71, inspection_cost: 1121, inspect_every: 8000 h}
    # The thesis budgets for one generator's hours. Add count: 3 if all three run all year.
    DG 4000 h: {life: *dg4000, replacement_cost: 3060, inspection_cost: 400, inspect_every: 4000 h}
    AUX 4000 h: {life: *aux4000, replacement_cost: 3950, inspection_cost: 150, inspect_every: 4000 h}
    AUX 6000 h: {life: *aux6000, replacement_cost: 3950, inspection_cost: 150, inspect_every: 6000 h}
    AUX 8000 h: {life: *aux8000, replacement_cost: 3950, inspection_cost: 150, inspect_every: 8000 h}
