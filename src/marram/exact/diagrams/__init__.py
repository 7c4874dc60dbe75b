"""Decision diagrams: a fault tree's probability, minimal cut sets and importance."""
