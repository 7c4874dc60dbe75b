"""What is made of the estimates: the choice of a family, bounds and draws."""
