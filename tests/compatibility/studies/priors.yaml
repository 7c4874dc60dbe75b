marram: 1
components:
  newbuilding: {life: {library: library.yml, kind: sea-water pump, doubt: allow}}
  by_maker: {life: {b10: 8000 h, shape_range: 2 to 4.5, doubt: ignore}}
  designed: {life: {design_life: 2 years, shape_range: [1, 4]}}
  one_ship: {life: {fit: vessels.csv, member: Iris, interval: 2000 h}}
  mixed:
    life: {type: weibull_mixture, share: 25%, shape: 1.5, scale: 300, shape2: 6, scale2: 1 year}
intervals:
  liner:
    goal: cost
    defect_rate: 1 per year
    delay_time: 700
    inspection_cost: 500
    failure_cost: 20000
    defect_cost: 900
    false_alarms: 5%
    causes_failure: 0.001
    defect_shape: 2
    renewed_every: 5 years
