# Every distribution and every structure.
marram: 1
components:
  a: {life: {type: exponential, mean: 2 days}}
  b: {life: {type: exponential, rate: 250 per million hours}}
  c: {life: {type: weibull, shape: 1.5, scale: 1000, threshold: 1 day}}
  d: {life: {type: gamma, shape: 2, scale: 30 min}}
  e: {life: {type: lognormal, mu: 7, sigma: 0.5}}
  f: {life: {type: lognormal, mean: 24 h, sd: 10 h}}
  g: {life: {type: loglogistic, mu: 7, sigma: 0.3}}
  h: {life: {type: normal, mean: 1000, sd: 100}}
  i: {life: {type: logistic, location: 1000, scale: 50}}
  j: {life: {type: smallest_extreme, location: 1000, scale: 50}}
  k: {life: {type: largest_extreme, location: 1000, scale: 50}}
  l: {life: {type: uniform, low: 1 day, high: 1 week}}
  m: {life: {type: triangular, low: 1, mode: 2, high: 4}}
  n: {life: {type: empirical, values: [5, 1 day, 90 min]}}
  o: {probability: 0.1}
  p: {modes: {stuck: {probability: 0.2}}}
groups:
  vote: {k_of_n: {need: 2, of: [a, b, c]}}
  reserve: {standby: {need: 2, of: [d, e, f]}}
  bridge: {network: {links: [[in, g], [in, h], [g, h], [g, out], [h, out]], directed: true}}
  tree:
    fails_if:
      any: [i, {all: [j, vote]}, {at_least: {count: 3, of: [k, l, m, n]}}]
system: {series: [reserve, bridge, tree, {parallel: [o, p]}]}
