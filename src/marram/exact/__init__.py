"""Decision diagrams, cut sets, importance and Markov models."""
