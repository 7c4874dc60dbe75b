# A register of single tasks, each given its best interval: run "marram intervals" on it.
#
# register.xlsx holds the same tasks as a workbook to fill in. mission.yaml adds imperfect
# inspection and repair to the winch and the pump.
# The winch and the pump are from Cunningham and others, "Application of delay-time analysis via
# Monte Carlo simulation" (2011). The rates and targets of the tests are from Lloyd's Register's
# "RTAMO verification" (2018). All current, selected and longest intervals, the names of the tested
# items, and the inputs of the last five tasks are invented.
marram: 1
name: Task register
costs: {currency: USD}

intervals:
  winch:
    name: Winch
    goal: downtime
    defect_rate: 0.0223 per hour
    delay_time: {type: weibull, shape: 10, scale: 5 h}
    breakdown_takes: 108 h
    inspection_takes: 15 min
    current: 4 h
  pump:
    name: Centrifugal pump
    goal: downtime
    defect_rate: 0.001277 per hour
    delay_time: {type: weibull, shape: 10, scale: 5 h}
    breakdown_takes: 168 h
    inspection_takes: 0.2083 h
    current: 8 h
    selected: 4 h

  relief_valve:
    name: Relief valve
    goal: on_demand
    failure_rate: 0.0063 per month
    target: 0.9
    current: 12 months
    selected: 30 months
  level_switch:
    name: Bilge level switch
    goal: on_demand
    failure_rate: 0.0104 per month
    target: 0.9
    current: 24 months
  fire_damper:
    name: Fire damper
    goal: on_demand
    failure_rate: 0.0015 per month
    target: 0.9
    current: 30 months
    at_most: 5 years
  standby_fan:
    name: Standby fan
    goal: availability
    failure_rate: 0.0056 per month
    target: 0.9
    inspection_takes: 4 h
    repair_takes: 48 h
    current: 12 months
  standby_heater:
    name: Standby heater
    goal: availability
    failure_rate: 0.0104 per month
    target: 0.9
    inspection_takes: 4 h
    repair_takes: 48 h
    current: 20 months

  bearing:
    name: Thruster bearing, vibration survey
    goal: cost
    defect_rate: 1 per 60 months
    delay_time: {type: exponential, mean: 6 months}
    inspection_cost: 500
    failure_cost: 60000
    current: 12 months
    selected: 4 months
  coupling:
    name: Flexible couplings, from their inspection history
    goal: cost
    history:
      observed: 240 months
      inspected_every: 3 months
      defects_found: 9
      failures_after: [2.1 months, 2.8 months, 1.6 months]
    inspection_cost: 300
    failure_cost: 25000
    defect_cost: 1500
  cabin_fan:
    name: Cabin fan
    goal: cost
    defect_rate: 0.2 per year
    delay_time: {type: exponential, mean: 2 months}
    inspection_cost: 60
    failure_cost: 900
    current: 3 months
  injector:
    name: Fuel injector nozzle
    goal: replacement
    life: {type: weibull, shape: 2.5, scale: 1000 h}
    planned_cost: 100
    failure_cost: 500
    current: 1000 h
  sensor:
    name: Exhaust temperature sensor
    goal: replacement
    life: {type: exponential, mean: 30000 h}
    planned_cost: 250
    failure_cost: 1200
    current: 8000 h
