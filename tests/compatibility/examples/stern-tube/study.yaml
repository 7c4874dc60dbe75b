# A stern tube's seal and oil system: which component matters most?
#
# Failure rates, repair times and the plan are from Chybowski and Gawdzińska, "A stochastic
# simulation-based component importance analysis for complex technical systems", Journal of
# Machine Construction and Maintenance 4/2017, 107-114. The layout is as read from their text.
marram: 1
name: Stern tube seal and lubrication
horizon: 20 years

templates:
  tank:
    life: {type: exponential, rate: 111.4 per million hours}
    repair: {type: exponential, mean: 24 h}
  pump:
    life: {type: exponential, rate: 1749.5 per million hours}
    repair: {type: exponential, mean: 12 h}
  filter:
    life: {type: exponential, rate: 307 per million hours}
    repair: {type: exponential, mean: 2 h}

components:
  seal:
    name: Stern tube seal
    life: {type: exponential, rate: 291.7 per million hours}
    repair: {type: exponential, mean: 168 h}
  tank_1: {like: tank, name: Oil tank 1}
  tank_2: {like: tank, name: Oil tank 2}
  cooler:
    name: Oil cooler
    life: {type: exponential, rate: 57.9 per million hours}
    repair: {type: exponential, mean: 24 h}
  tank_3:
    name: Oil tank 3
    life: {type: exponential, rate: 120.5 per million hours}
    repair: {type: exponential, mean: 24 h}
  pipes:
    name: Pipes
    life: {type: exponential, rate: 821.3 per million hours}
    repair: {type: exponential, mean: 4 h}
  pump_1: {like: pump, name: Pump 1}
  pump_2: {like: pump, name: Pump 2}
  filter_1: {like: filter, name: Filter 1}
  filter_2: {like: filter, name: Filter 2}

system:
  series:
    - seal
    - parallel: [tank_1, tank_2]
    - cooler
    - tank_3
    - pipes
    - parallel:
        - series: [pump_1, filter_1]
        - series: [pump_2, filter_2]

# With constant failure rates an overhaul prevents nothing, so here the plan only adds downtime.
tasks:
  seal_service: {do: overhaul, components: [seal], every: 1 year, takes: 12 h}
  yearly_service:
    do: overhaul
    components: [tank_1, tank_2, tank_3, pump_1, pump_2, cooler]
    every: 1 year
    takes: 24 h
  dry_dock: {do: overhaul, components: [seal], every: 5 years, takes: 48 h, includes: [seal_service]}

simulation:
  histories: 100000
  curve_step: 100 h
  while_down: run  # components go on ageing through an outage
