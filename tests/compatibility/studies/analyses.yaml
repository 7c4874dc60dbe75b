# The sections that need no components.
marram: 1
intervals:
  winch:
    goal: downtime
    name: Winch
    notes: Forward.
    current: 1 week
    selected: never
    at_most: 1 month
    defect_rate: 0.02
    delay_time: 5 h
    finds: 0.9
    missed: lost
    mission: 1 year
    wear_per_repair: 20%
    inspection_takes: 15 min
    breakdown_takes: 4.5 days
  bearing:
    goal: cost
    history:
      observed: 5 years
      inspected_every: 3 months
      defects_found: 9
      failures_after: [1 month, 2 months]
    missed: next
    inspection_cost: 500
    failure_cost: 60000
    defect_cost: 100
  trip: {goal: on_demand, failure_rate: 10 per million hours, target: 90%}
  alarm: {goal: availability, failure_rate: 1e-5, target: 0.95, inspection_takes: 4, repair_takes: 2 days}
  belt: {goal: replacement, life: {type: weibull, shape: 2.5, scale: 1000}, planned_cost: 1, failure_cost: 5}
markov:
  pump:
    states: {failed: down, working: up}
    start: working
    transitions:
      - {from: working, to: failed, after: {type: exponential, mean: 900}}
      - {from: failed, to: working, after: 1 day}
budget:
  running_per_year: 7100 h
  items:
    valve:
      name: Fuel valve
      life: {type: exponential, mean: 3500}
      count: 6
      replacement_cost: 7280
      inspection_cost: 733
      inspect_every: 4000 h
