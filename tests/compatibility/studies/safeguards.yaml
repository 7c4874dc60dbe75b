marram: 1
horizon: 5 years
templates:
  vital: {critical: true}
components:
  fire_pump: {mtbf: 10 years, critical: true, repair: {takes: 4 h, crew: deck, parts: {impeller: 1}}}
  alarm: {like: vital, mtbf: 20 years, repair: 1 h}
functions:
  fire: {needs: fire_pump, critical: true}
parts:
  impeller: {price: 3000, stock: 2, at_least: 1, lead_time: 6 weeks}
crews:
  deck: {size: 2, own: false}
  engine: {own: true}
simulation: {after_horizon: ends}
optimize:
  require:
    functions: {fire: {availability: 99.9%}}
    man_hours: {deck: 9000 per year, engine: 100 h per month}
