marram: 1
horizon: 700 h
components:
  turbo: {life: 1000 h, age: 900 h, repair: {takes: 2 h, crew: maker, parts: {rotor: 1}}}
parts:
  rotor: {price: 10000, exchange_cost: 3000, lead_time: 500 h}
crews:
  maker: {size: 1, shared: true}
fleet:
  vessels:
    Aster: {}
    Bryony:
      name: Bryony
      notes: Every key that a vessel may have.
      tables: [crews.csv]
      templates: {spare: {age: 1 h}}
      components: {turbo: {age: 920 h}}
      groups: {all: turbo}
      system: all
      tasks: {look: {do: inspect, components: [turbo], every: 600 h}}
      parts: {rotor: {stock: 0}}
      crews: {maker: {wage: 0 per hour}}
      shocks: {wave: {every: 9000 h, components: [turbo]}}
      functions: {boost: {needs: turbo}}
      phases: {sea: {lasts: 9000 h}}
      voyage: [sea]
      costs: {off_hire: 10 per hour}
      risk: {vessel: container, hull: 0, total_loss_given_failure: 0}
      simulation: {while_down: run}
  ashore:
    rotor: {stock: 1, transfer: 48 h, transfer_cost: 5000, notes: In Rotterdam.}
