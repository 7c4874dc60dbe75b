sheet: Ends
unit: h
columns: {lower: Start, upper: End}
blank_end: suspension
