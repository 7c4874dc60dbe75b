"""A study's data → checked plans, and changes to them."""
