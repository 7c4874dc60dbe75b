"""Single-item models: delay time, reliability targets and age replacement."""
