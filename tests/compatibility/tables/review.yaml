columns:
  item: Plant
  name: Label
  job: Ref
  text: What
  kind: Code
  interval: How often
  last_done: Then
  last_counter: Meter then
  present_counter: Meter now
  due: Next
  due_counter: Meter next
  required: Rule
  critical: Grade
  cost: Spent
  currency: In
  man_hours: Labour
  takes: Lasted
  downtime: Lost
  finding: Seen
  since_counter: Since
  unused: [Tick]
codes: {P: planned, U: failure, A: protected, B: ordinary, K1: defect, K2: sound}
words: {strip down: renewal, look over: ignore}
parts: {gland: seal}
groups: {Bilge pump: Pump, 7.2: Pump}
interval_unit: by-size
breakdown_words: ignore
zero_lives: skip
