"""The study format: each key declared once, and what is derived from the declarations."""
