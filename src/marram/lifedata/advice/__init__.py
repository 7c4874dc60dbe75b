"""What a fit means, and what to beware of, in plain words."""
