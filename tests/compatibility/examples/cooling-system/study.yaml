# A tanker's sea-water cooling system: what do overhauls, inspections and spares cost, risk included?
#
# After McNamara, Cunningham, Jenkinson and Wang, "A model assessing cost of operating marine
# systems using data obtained from Monte Carlo analysis", Proc. IMechE Part M, 2014. The prices,
# insured values, warning time, lead time and policies are theirs. They print no failure rates, so
# every figure on a line marked "invented" is made up. Don't use those for a real ship.
marram: 1
name: Sea-water cooling of an Aframax tanker
horizon: 1 year

templates:
  valve:
    modes:
      leak:
        life: {type: weibull, shape: 1.2, scale: 12000 h}  # invented
        pf_interval: 6 h
        repair:
          takes: {type: lognormal, mean: 4 h, sd: 2 h}  # invented
          parts_one_of:
            - {weight: 2, parts: {valve_body: 1}}  # invented
            - {weight: 8, parts: {valve_seat: 1}}  # invented
        early_repair: 2 h  # invented. As in the paper, a defect found in time needs no parts.
      seizure:
        life: {type: weibull, shape: 1.2, scale: 20000 h}  # invented
        pf_interval: 6 h
        repair:
          takes: {type: lognormal, mean: 5 h, sd: 2 h}  # invented
          parts_one_of:
            - {weight: 6, parts: {valve_ball: 1}}  # invented
            - {weight: 4, parts: {valve_stem: 1}}  # invented
        early_repair: 2 h  # invented
  pump:
    modes:
      leak:
        life: {type: weibull, shape: 1.2, scale: 3500 h}  # invented
        pf_interval: 6 h
        repair:
          takes: {type: lognormal, mean: 12 h, sd: 5 h}  # invented
          parts_one_of:
            - {weight: 19, parts: {mechanical_seal: 1}}  # invented
            - {weight: 1, parts: {casing: 1}}  # invented
        early_repair: 4 h  # invented
      vibration:
        life: {type: weibull, shape: 1.2, scale: 5000 h}  # invented
        pf_interval: 6 h
        repair:
          takes: {type: lognormal, mean: 16 h, sd: 6 h}  # invented
          parts_one_of:
            - {weight: 6, parts: {ball_bearing: 2}}  # invented
            - {weight: 3, parts: {bearing_bush: 1}}  # invented
            - {weight: 1, parts: {shaft: 1}}  # invented
        early_repair: 6 h  # invented
      low_output:
        life: {type: weibull, shape: 1.2, scale: 7000 h}  # invented
        pf_interval: 6 h
        repair:
          takes: {type: lognormal, mean: 20 h, sd: 8 h}  # invented
          parts_one_of:
            - {weight: 6, parts: {wear_ring: 1}}  # invented
            - {weight: 4, parts: {impeller: 1}}  # invented
        early_repair: 8 h  # invented
  cooler:
    modes:
      leak:
        life: {type: weibull, shape: 1.2, scale: 9000 h}  # invented
        pf_interval: 6 h
        repair:
          takes: {type: lognormal, mean: 18 h, sd: 6 h}  # invented
          parts: {o_ring: 1}
        early_repair: 4 h  # invented

components:
  valve_1: {like: valve, name: No. 1 ball valve}
  valve_2: {like: valve, name: No. 2 ball valve}
  valve_3: {like: valve, name: No. 3 ball valve}
  pump_1: {like: pump, name: No. 1 pump}
  pump_2: {like: pump, name: No. 2 pump}
  pump_3: {like: pump, name: No. 3 pump}
  cooler_1: {like: cooler, name: No. 1 plate cooler}
  cooler_2: {like: cooler, name: No. 2 plate cooler}

# Five of the eight run at a time, which is what the paper's inspection costs imply.
system:
  series:
    - standby:
        need: 2
        of:
          - series: [valve_1, pump_1]
          - series: [valve_2, pump_2]
          - series: [valve_3, pump_3]
    - standby: {need: 1, of: [cooler_1, cooler_2]}

# The base plan is the paper's first: the shortest overhaul intervals, a daily round, every part aboard.
tasks:
  round:
    do: inspect
    components: [valve_1, valve_2, valve_3, pump_1, pump_2, pump_3, cooler_1, cooler_2]
    every: 24 h
    takes: 15 min
    only_running: true
  pump_overhaul:
    do: overhaul
    components: [pump_1, pump_2, pump_3]
    every: 720 h
    clock: running
    keep_system_up: true
    takes: 24 h  # invented
    cost: 1500  # invented: gaskets, seal and bearings
  valve_overhaul:
    do: overhaul
    components: [valve_1, valve_2, valve_3]
    every: 2000 h
    clock: running
    keep_system_up: true
    takes: 4 h  # invented
    cost: 50  # invented
  cooler_overhaul:
    do: overhaul
    components: [cooler_1, cooler_2]
    every: 2500 h
    clock: running
    keep_system_up: true
    takes: 24 h  # invented
    cost: 300  # invented

# The paper says only whether a part is carried. The quantities are invented.
parts:
  impeller: {price: 3500, stock: 1, lead_time: 48 h}
  casing: {price: 8000, stock: 1, lead_time: 48 h}
  shaft: {price: 2500, stock: 1, lead_time: 48 h}
  bearing_bush: {price: 500, stock: 2, lead_time: 48 h}
  wear_ring: {price: 400, stock: 2, lead_time: 48 h}
  mechanical_seal: {price: 300, stock: 2, lead_time: 48 h}
  ball_bearing: {price: 200, stock: 4, lead_time: 48 h}
  valve_body: {price: 30, stock: 1, lead_time: 48 h}
  valve_ball: {price: 20, stock: 2, lead_time: 48 h}
  valve_seat: {price: 10, stock: 2, lead_time: 48 h}
  valve_stem: {price: 10, stock: 2, lead_time: 48 h}
  o_ring: {price: 30, stock: 2, lead_time: 48 h}

costs:
  currency: USD
  wage: 800 per day  # 8,000 for a month of 240 working hours is 33.33 an hour
  off_hire: 30500 per day
  holding: 10% per year  # invented

# The insured values and the pollution limit are the paper's, not today's legal limits.
risk:
  vessel: tanker
  hull: 28000000
  third_party: 10000000
  cargo: 60200000
  gross_tonnage: 54000
  total_loss_given_failure: 0.00466926  # 12 in 2,570
  counts: first_failure

# The paper's other policies, each changing one thing. Overhauls are named by the pumps' interval.
alternatives:
  Overhaul at 1720 h:
    tasks:
      pump_overhaul: {every: 1720 h}
      valve_overhaul: {every: 3000 h}
      cooler_overhaul: {every: 3500 h}
  Overhaul at 2720 h:
    tasks:
      pump_overhaul: {every: 2720 h}
      valve_overhaul: {every: 4000 h}
      cooler_overhaul: {every: 4500 h}
  Overhaul at 4720 h:
    tasks:
      pump_overhaul: {every: 4720 h}
      valve_overhaul: {every: 6000 h}
      cooler_overhaul: {every: 6500 h}
  Overhaul at 6720 h:
    tasks:
      pump_overhaul: {every: 6720 h}
      valve_overhaul: {every: 8000 h}
      cooler_overhaul: {every: 8500 h}
  Overhaul at 9720 h:
    tasks:
      pump_overhaul: {every: 9720 h}
      valve_overhaul: {every: 10000 h}
      cooler_overhaul: {every: 10500 h}
  Inspect every 48 h: {tasks: {round: {every: 48 h}}}
  Inspect every 168 h: {tasks: {round: {every: 168 h}}}
  Inspect every 672 h: {tasks: {round: {every: 672 h}}}
  Inspect every 4032 h: {tasks: {round: {every: 4032 h}}}
  Inspect every 10000 h: {tasks: {round: {every: 10000 h}}}
  Rare parts ashore:  # those that the base plan uses less than 0.2 times a year
    parts:
      casing: {stock: 0}
      shaft: {stock: 0}
      valve_body: {stock: 0}
      valve_stem: {stock: 0}
  No spares:
    parts:
      impeller: {stock: 0}
      casing: {stock: 0}
      shaft: {stock: 0}
      bearing_bush: {stock: 0}
      wear_ring: {stock: 0}
      mechanical_seal: {stock: 0}
      ball_bearing: {stock: 0}
      valve_body: {stock: 0}
      valve_ball: {stock: 0}
      valve_seat: {stock: 0}
      valve_stem: {stock: 0}
      o_ring: {stock: 0}
