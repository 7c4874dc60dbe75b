"""The review of a planned maintenance system: a verdict on each job, from its history."""
