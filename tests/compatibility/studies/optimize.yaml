# Frozen: every key of the `optimize` section.
marram: 1
horizon: 2 years
components:
  pump: {life: {type: weibull, shape: 2, scale: 5000 h}, repair: {takes: 12 h, parts: {seal: 1}}}
tasks:
  overhaul: {do: overhaul, components: [pump], every: 4000 h, clock: age, takes: 4 h, crew: deck}
parts:
  seal: {price: 300, stock: 1, lead_time: 3 weeks}
crews:
  deck: {size: 1}
optimize:
  require: {availability: 0.995, reliability: 90%}
  vary:
    tasks:
      overhaul:
        every: [4000 h, 1 year, never]
        takes: {from: 2 h, to: 1 day}
    parts:
      seal: {stock: {from: 0, to: 4}}
    crews:
      deck: {size: [1, 2]}
