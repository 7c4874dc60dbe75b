marram: 1
horizon: 5 years
components:
  pump: {mtbf: 1 year, repair: 4 h}
simulation: {after_horizon: sails_on}
