# Components, jobs, tasks, stores, phases and money.
marram: 1
name: Δ/Γ Νο.2 <every key>
notes: Frozen.
horizon: 2 years

templates:
  pump:
    age: 100 h
    modes:
      seal:
        life: {type: weibull, shape: 2, scale: 1 year}
        pf_interval: 1 week
        notes: Drips first.
        repair:
          takes: 12 h
          parts: {seal: 1}
          parts_one_of: [{weight: 3, parts: {"0123": 2}}, {weight: 1}]
          cost: 50
          crew: engineers
          people: 2
          restores: 80%
          restores_from: last_repair
          renews: component
          when: [port]
        early_repair: {takes: 240 min, restores_from: new, renews: mode}
      bearing: {defect: 2 months, delay_time: 3 days, idle_ageing: 0.1, repair: 5}
      start: {per_start: 0.01, repair: {type: uniform, low: 1, high: 3}}
      trip: {mtbf: 5 years, hidden: true, idle_aging: 1, repair: 0}

components:
  601.010: {like: pump, name: No. 1 pump, notes: Renewed last year.}
  no:
    like: 601.010
    name: No. 2 pump
    age: 3000 h
    modes: {bearing: null, seal: {repair: 6 h}}
  fan: {count: 2, runs: 0.5, mtbf: 1000, repair: 2 h}
  cooler:
    life: {type: gamma, shape: 3, scale: 2000}
    pf_interval: 100
    hidden: true
    idle_ageing: 0.5
    repair: 24 h
    early_repair: 8 h
  shaft: {defect: 9000, delay_time: 500, idle_aging: 0.25, repair: 1 day}
  starter: {per_start: 2%, repair: 1}

groups:
  pumps: {standby: {of: [601.010, no], need: {manoeuvring: 2}, switch_back: true, rotate_every: 1 week}}

system:
  series: [pumps, {parallel: [fan]}, cooler, shaft, starter]

tasks:
  round:
    name: Daily round
    do: inspect
    components: [601.010, no]
    modes: [seal]
    every: 1 day
    clock: elapsed
    finds: 0.9
    only_running: true
    takes: 15 min
    notes: By ear.
  trial: {do: test, components: [starter, cooler], at: port, stops: true}
  small: {do: overhaul, components: [fan], every: 4000 h, clock: age, first: 500 h}
  large:
    do: overhaul
    components: [fan]
    every: 8000 h
    clock: running
    or_every: 2 years
    first: {"fan#2": 200, fan: 100}
    includes: [small]
    keep_system_up: true
    at_most: 12000 h
    takes: 16 h
    parts: {seal: 2}
    parts_one_of: [{weight: 1, parts: {"0123": 1}}]
    cost: 900
    crew: shore
    people: 3
    restores: 0.5
    restores_from: last_repair
    renews: component
  survey:
    do: overhaul
    components: [cooler, shaft]
    every: 1 year
    clock: calendar
    stagger: true
    window: 3 months
    when: [port, dock]
  spare: {do: overhaul, components: [shaft], every: never}

parts:
  seal: {name: Seal, price: 300, stock: 3, lead_time: 3 weeks, reorder_at: 1, delivered_in: [port], notes: Rubber.}
  "0123": {price: 7.5}
crews:
  engineers: {name: Engineers, size: 2, wage: 240 per day, notes: Aboard.}
  shore: {size: 3, callout: 2 days, retainer: 8760/year}
shocks:
  blackout: {every: {type: exponential, rate: 2 per year}, components: [601.010, no], mode: trip, chance: 0.5}
functions:
  full_air: {name: Full air, needs: {series: [fan]}, loss: 2400 per day}
phases:
  port: {lasts: 1 day, system: pumps, off_hire: 120 per day}
  manoeuvring: {lasts: 2 h}
  sea: {lasts: {type: normal, mean: 10 days, sd: 1 day}}
  dock: {lasts: 2 weeks, every: 18 months, system: none, cost: 4800 per day}
voyage: [port, manoeuvring, sea, manoeuvring]
costs:
  currency: USD
  wage: 30 per hour
  off_hire: 24000 per day
  per_failure: 5000
  holding: 8.76% per year
  discount: 8% per year
risk:
  vessel: tanker
  hull: 1000
  third_party: 200
  cargo: 300
  passengers: 40
  pollution: 500
  total_loss_given_failure: 0.005
  counts: first_failure
  probabilities: {hull: 0.5, third_party: 0.4, cargo: 0.3, passengers: 0.2, pollution: 0.1}
simulation: {histories: 200, seed: 7, while_down: run, curve_step: 1 month}

alternatives:
  No rounds: {tasks: {round: null}, simulation: {while_down: pause}}
  Container ship:
    risk: {vessel: container, pollution: null, gross_tonnage: 54000, counts: every_failure}
  Bulk carrier: {risk: {vessel: dry_bulk}}
  Coaster: {risk: {vessel: general_cargo}}
  Ferry: {risk: {vessel: passenger}, templates: {pump: {modes: {start: {repair: {cost: 9}}}}}}
