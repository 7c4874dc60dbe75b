sheet: Coded
layout: lives
unit: days
columns: {time: Span, status: How, count: Many, entry: Seen from, upper: Before, mode: Way}
codes: {a: failure, b: suspension, c: left, d: interval}
