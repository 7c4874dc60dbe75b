# The winch and the pump of study.yaml over ten years, with imperfect inspection and repair, as in
# Cunningham and others (2011). These are simulated, so they take some seconds.
marram: 1
name: Imperfect inspection and repair

intervals:
  winch:
    goal: downtime
    defect_rate: 0.0223 per hour
    delay_time: {type: weibull, shape: 10, scale: 5 h}
    breakdown_takes: 108 h
    inspection_takes: 15 min
    finds: 0.9
    missed: lost
    mission: 10 years
    wear_per_repair: 0.2
  pump:
    goal: downtime
    defect_rate: 0.001277 per hour
    delay_time: {type: weibull, shape: 10, scale: 5 h}
    breakdown_takes: 168 h
    inspection_takes: 0.2083 h
    finds: 0.9
    missed: lost
    mission: 10 years
    wear_per_repair: 0.2
