# Six sister ships that share spares and a maker's engineer: one rotor ashore, or one on each ship?
#
# EVERY FIGURE IS INVENTED: lives, job times, prices and the schedule. Don't use them for a real fleet.
marram: 1
name: Six sister bulk carriers (invented figures)
start: 2027-01-01
horizon: 5 years

# Down to `fleet`, this is any one of the six.
components:
  turbocharger:
    name: Turbocharger
    counter: 42000 h
    modes:
      rotor:
        life: {type: weibull, shape: 2.5, scale: 90000 h}
        repair: &rotor_change {takes: 20 h, crew: maker, parts: {rotor: 1}, cost: 6000}
      foreign_object:
        mtbf: 250000 h
        repair: *rotor_change
      bearings:
        life: {type: weibull, shape: 2, scale: 70000 h}
        repair: {takes: 8 h, crew: engineers, people: 2, parts: {bearing_set: 1}}
  cylinder_head:
    name: Cylinder head
    count: 6
    counter: 42000 h
    life: {type: weibull, shape: 2.2, scale: 60000 h}
    repair: {takes: 10 h, crew: engineers, people: 3, parts: {head: 1}}

tasks:
  turbocharger_overhaul:
    name: Turbocharger overhaul
    do: overhaul
    components: [turbocharger]
    every: 24000 h
    clock: age
    at_most: 30000 h
    last_counter: 30000 h
    when: [port]
    takes: 16 h
    crew: maker
    parts: {rotor: 1, bearing_set: 1}
    order_ahead: 1000 h
  head_exchange:
    name: Head exchange
    do: overhaul
    components: [cylinder_head]
    every: 16000 h
    clock: age
    at_most: 20000 h
    last_counter:
      "cylinder_head#1": 27500 h
      "cylinder_head#2": 30000 h
      "cylinder_head#3": 32500 h
      "cylinder_head#4": 35000 h
      "cylinder_head#5": 37500 h
      "cylinder_head#6": 40000 h
    when: [port]
    takes: 6 h
    crew: engineers
    people: 3
    parts: {head: 1}

parts:  # a worn rotor or head goes back to the works, and returns to the store after `lead_time`
  rotor: {name: Turbocharger rotor, price: 140000, exchange_cost: 22000, stock: 1, lead_time: 4 months}
  head: {name: Exchange cylinder head, price: 24000, exchange_cost: 3500, stock: 2, at_least: 1, lead_time: 8 weeks}
  bearing_set: {name: Bearing set, price: 4000, stock: 1, lead_time: 3 weeks}

crews:
  engineers: {name: Ship's engineers, size: 4, wage: 45 per hour}
  maker: {name: Maker's service engineer, shared: true, size: 1, wage: 160 per hour, callout: 2 days, visit_cost: 3500}

phases:
  sea: {lasts: {type: lognormal, mean: 14 days, sd: 4 days}}
  port: {lasts: 4 days, system: none}
voyage: [sea, port]

costs: {currency: USD, off_hire: 16000 per day, holding: 18% per year}
simulation: {histories: 4000}

fleet:
  vessels:  # each with how she differs: here, by the hours that she has run
    Aster: {}
    Bryony: {components: {turbocharger: {counter: 46000 h}, cylinder_head: {counter: 43200 h}}}
    Campion: {components: {turbocharger: {counter: 50000 h}, cylinder_head: {counter: 40800 h}}}
    Daphne: {components: {turbocharger: {counter: 38000 h}, cylinder_head: {counter: 42600 h}}}
    Erica: {components: {turbocharger: {counter: 34000 h}, cylinder_head: {counter: 41400 h}}}
    Fennel:  # makes longer passages, at a higher rate
      components: {turbocharger: {counter: 31000 h}, cylinder_head: {counter: 40200 h}}
      phases: {sea: {lasts: {type: lognormal, mean: 24 days, sd: 6 days}}}
      costs: {off_hire: 21000 per day}
  ashore:
    rotor: {stock: 0, transfer: {type: lognormal, mean: 4 days, sd: 2 days}, transfer_cost: 7000}
    head: {stock: 0, transfer: {type: lognormal, mean: 12 days, sd: 5 days}, transfer_cost: 900}

alternatives:
  Rotors ashore:
    parts: {rotor: {stock: 0}}
    fleet: {ashore: {rotor: {stock: 2}}}
  Heads pooled:
    parts: {head: {stock: 1}}
    fleet: {ashore: {head: {stock: 4}}}
