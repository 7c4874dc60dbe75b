marram_library: 1
unit: h
notes: Invented.
kinds:
  Sea-water pump:
    shape: 2 to 4.5
    share: 10%
    by: 6000 to 13500
    failures: 7
    suspensions: 90
    service: 700000
    oldest: 9000
    notes: Six sister ships.
shape_of_others: 1 to 4
vessels: [Aster, Bryony]
records: ['0000000000000000000000000000000000000000000000000000000000000000']
