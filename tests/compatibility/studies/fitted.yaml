# Lives fitted to records.
marram: 1
components:
  pump: {life: {fit: lives.csv, group: pump, by: unit}}
  fan: {life: {fit: lives.csv, group: fan, by: unit, type: exponential}}
  known_shape: {life: {fit: [lives.csv], group: fan, by: unit, type: weibull, shape: 2}}
  orders:
    life:
      fit: orders.csv
      type: exponential
      since: "2020-01-01"
      until: "2020-10-01"
      mapping: {columns: {counter: running hours}}
  exponential2: {life: {fit: lives.csv, group: pump, by: unit, type: exponential2}}
  weibull3: {life: {fit: lives.csv, group: pump, by: unit, type: weibull3}}
  lognormal3: {life: {fit: lives.csv, group: pump, by: unit, type: lognormal3}}
  gamma3: {life: {fit: lives.csv, group: pump, by: unit, type: gamma3}}
  loglogistic3: {life: {fit: lives.csv, group: pump, by: unit, type: loglogistic3}}
