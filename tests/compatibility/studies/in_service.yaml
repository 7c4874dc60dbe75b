# A ship in mid-life: dates and meters, holds, working hours, harm, temporary repairs and load.
marram: 1
start: 2027-01-01
horizon: 1 year
parts:
  kit: {stock: 2, on_hand: 1, lead_time: 1 week}
crews:
  fitters: {size: 2, hours: {from: "22:00", to: "06:30"}, on_call: false, interrupts: true, visit_cost: 300}
components:
  fan:
    counter: 900 h
    mtbf: 1 year
    repair: 1 h
    stress: [{while_down: engine, ageing: 1.5}]
  engine:
    counter: 5000 h
    modes:
      liner:
        mtbf: 2 years
        pf_interval: 100 h
        age: 300 h
        stress: {while_down: fan, ageing: 2}
        repair:
          takes: 2 h
          harms: {mode: slip, chance: 1%}
          then:
            takes: 9 h
            parts: {kit: 1}
            parts_one_of: [{weight: 1}]
            cost: 5
            crew: fitters
            people: 2
            restores: 0.9
            restores_from: last_repair
            renews: component
            when: [dock]
            harms: {mode: slip, chance: 2%}
            stops: false
        early_repair: {takes: 1 h, stops: false}
      slip: {delay_time: 50 h, repair: 4 h}
tasks:
  major:
    do: overhaul
    components: [engine]
    every: 8000 h
    clock: running
    last_done: 2026-06-01
    last_counter: {engine: 1000 h}
    keep: true
    order_ahead: 500 h
    parts: {kit: 1}
    advance: {by: 1000 h, at: [dock, breakdown]}
    harms: {mode: slip, chance: 3%}
functions:
  power: {supplies: {engine: 30, fan: 20}, demand: {sea: 40}, slows_to: 50%}
phases:
  sea: {lasts: 10 days, holds: true, tow: {after: 2 days, cost: 1000}}
  dock: {lasts: 5 days, every: 2 years, last_done: 2025-06-01, system: none}
