columns: {item: Liner, counter: Timer, reading: Topp}
unit: h
