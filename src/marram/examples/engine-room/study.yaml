# The engine room of a container ship on a liner service, kept in tables: five years of sea, port and dock.
#
# EVERY FIGURE IS INVENTED, here and in the four tables: lives, warning times, job times, prices and
# the schedule. They are meant to be plausible for a ship of about 2,800 TEU with a seven-cylinder
# two-stroke engine. Don't use them for a real ship. The ids are in the style of the SFI group system.
marram: 1
name: Engine room of a container ship (invented figures)
start: 2027-01-01  # she is seven years old; the tables give her hour meters and when each job was last done
horizon: 5 years

# If you open these in a spreadsheet program, import the ids as text, or 601.020 becomes 601.02.
tables: [components.csv, modes.csv, tasks.csv, parts.csv]

# What the study says here is laid over the tables.
components:
  601.030:
    modes:
      bearings:  # one turbocharger works harder while the other is locked
        stress: {while_down: {series: [601.030]}, ageing: 2}
  631.001:
    modes:
      stern_seal:  # packed at sea, and renewed in the next port
        repair:
          takes: {type: lognormal, mean: 8 h, sd: 3 h}
          cost: 2000
          restores: 0.2
          then: {takes: 20 h, crew: service, people: 2, cost: 43000, when: [port, home_port, dry_dock]}

# An id with a `count` in components.csv stands for all its copies.
groups:
  electric power:
    series:
      - standby: {of: [651.001], need: {manoeuvring: 2}, rotate_every: 1 week}  # generators
      - 871.001  # switchboard
  central cooling:
    series:
      - standby: {of: [721.010]}  # sea chests
      - standby: {of: [721.001], need: {sea: 2, manoeuvring: 2}, rotate_every: 1 month}  # sea water
      - parallel: [722.001]  # coolers
      - standby: {of: [722.010], need: {sea: 2, manoeuvring: 2}, rotate_every: 1 month}  # fresh water
  fuel:
    series:
      - standby: {of: [703.001], rotate_every: 1 month}  # supply pumps
      - standby: {of: [703.010], rotate_every: 1 month}  # circulating pumps
      - standby: {of: [703.020]}  # heaters
      - 703.030  # filter
  lubricating oil:
    series:
      - standby: {of: [713.001], rotate_every: 1 month}  # pumps
      - 713.010  # cooler
      - 713.020  # filter
  starting air:
    series:
      - parallel: [731.001]  # compressors
      - parallel: [731.010]  # receivers
  main engine:
    series:
      - 601.001  # all seven cylinder units
      - 601.020  # running gear
      - 601.050  # governor
      - parallel: [601.030]  # on one turbocharger she can still steam slowly
      - standby: {of: [722.020], rotate_every: 1 month}  # jacket water pumps
      - 631.001  # shaft line
  steering:
    series:
      - 403.001
      - standby: {of: [403.010], need: {manoeuvring: 2}, rotate_every: 1 week}  # pump units
  ventilation:
    k_of_n: {need: 2, of: [574.010]}
  under way:
    series: [main engine, fuel, lubricating oil, central cooling, starting air, electric power, steering, ventilation]
  alongside:
    series: [electric power, central cooling, fuel]

system: under way

functions:
  full_speed:
    name: Full speed
    needs:
      series: [601.030, 601.035, {k_of_n: {need: 3, of: [574.010]}}]  # turbochargers, air coolers, fans
    loss: 6000 per day
    slows_to: 70%
  reefer_power:
    name: Power for the ship and her reefer containers
    supplies: {651.001: 1500}  # kW from each generator
    demand: {sea: 1400, manoeuvring: 2600, port: 1400, home_port: 1900}
    loss: 12000 per day
  oil_treatment:
    name: Fuel and oil purification
    needs:
      series:
        - standby: {of: [702.001], rotate_every: 1 month}
        - standby: {of: [712.001], rotate_every: 1 month}
  fire_main:
    name: Fire main
    needs: {parallel: [813.001, 813.010]}
  emergency_fire_pump:
    name: Emergency fire pump on emergency power
    needs: {series: [813.010, 665.001]}

shocks:
  # Weed or plastic blocks the sea chests, and bad bunkers damage the fuel valves.
  fouled_water: {every: {type: exponential, mean: 1 year}, components: [721.010], chance: 0.4}
  bad_fuel: {every: {type: exponential, mean: 4 years}, components: [601.001], mode: fuel_valves, chance: 0.2}

# A round trip of four passages takes about four weeks. Stores come aboard at the home port.
phases:
  home_port: {lasts: {type: triangular, low: 24 h, mode: 32 h, high: 48 h}, system: alongside}
  port: {lasts: {type: triangular, low: 14 h, mode: 20 h, high: 32 h}, system: alongside}
  manoeuvring:
    lasts: {type: uniform, low: 2 h, high: 4 h}
    system: {series: [under way, {parallel: [601.040]}]}  # and an auxiliary blower
  sea:
    lasts: {type: normal, mean: 138 h, sd: 20 h}
    holds: true  # she makes no way while she is stopped
    tow: {after: 3 days, cost: 250000}
  dry_dock:
    every: 3 years
    last_done: 2024-10-15
    lasts: {type: triangular, low: 10 days, mode: 12 days, high: 18 days}
    system: none
    cost: 22000 per day
voyage: [
  home_port, manoeuvring, sea, manoeuvring,
  port, manoeuvring, sea, manoeuvring,
  port, manoeuvring, sea, manoeuvring,
  port, manoeuvring, sea, manoeuvring,
]

crews:
  engineers: {size: 4, wage: 35 per hour, interrupts: true}  # at any hour, and breakdowns come first
  fitters: {size: 2, wage: 30 per hour, hours: {from: "08:00", to: "17:00"}}
  electrician: {size: 1, wage: 35 per hour}
  service: {name: Maker's service engineers, size: 2, wage: 140 per hour, callout: 4 h, visit_cost: 3500}
  yard: {name: Shipyard, wage: 60 per hour}

costs:
  currency: USD
  off_hire: 22000 per day
  per_failure: 8000  # fuel to regain the schedule, and reports
  holding: 12% per year
  discount: 6% per year

risk:
  vessel: container
  hull: 30000000
  third_party: 10000000
  cargo: 60000000
  total_loss_given_failure: 0.0001

simulation:
  histories: 2000
  while_down: run  # the auxiliaries keep running while the main engine is stopped

alternatives:
  Pistons at 24000 h:
    tasks:
      piston_overhaul: {every: 24000 h}
  Pumps on condition:
    tasks:
      pump_overhaul: null
      vibration:
        name: Monthly vibration readings
        do: inspect
        components: [703.001, 703.010, 713.001, 721.001, 722.010, 722.020]
        modes: [bearings]
        every: 1 month
        finds: 0.8
        takes: 20 min
        crew: engineers
        cost: 15
  Turbocharger cartridge aboard:
    parts:
      turbo_cartridge: {stock: 1}
