"""A job list and its history → a maintenance system, and a review → a study."""
