# Every key of markov and budget. The figures are invented.
marram: 1

markov:
  boiler:
    states: {cold: down, firing: up, tripped: down}
    start: firing
    transitions:
      - {from: firing, to: tripped, after: {type: exponential, mean: 900 h}}
      - {from: tripped, to: cold, after: 4 h}
      - {from: cold, to: firing, after: {type: lognormal, mean: 6 h, sd: 2 h}}

budget:
  running_per_year: 7000 h
  items:
    nozzle:
      name: Fuel nozzle
      life: {type: weibull, shape: 2, scale: 6000 h}
      count: 6
      replacement_cost: 450
      inspection_cost: 40
      inspect_every: 3000 h
