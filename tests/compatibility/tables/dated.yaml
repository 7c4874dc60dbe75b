sheet: Dated
columns: {installed: In, removed: Out}
all_failed: true
