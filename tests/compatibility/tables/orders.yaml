layout: orders
encoding: cp1253
dates: day-first
decimal: comma
unit: h
columns:
  date: When
  time_of_day: At
  vessel: Hull
  item: [Group, Object]
  part: Piece
  kind: Class
  breakdown: Down
  counter: Clock
  new_reading: From
  state: Stage
  order: Ref
  notification: Note
  parent: Under
  mode: none
codes:
  A: failure
  B: renewal
  M: meter
  Z: end
  others: ignore
  "1": done
  "2": open
  "3": cancelled
names: {601.01: 601.010}
by: Piece
since: 2020-01-01
until: 2021-01-01
falls: rollover
jumps: keep
linked: one
merge_within: 2 days
open_orders: keep
files: joined
