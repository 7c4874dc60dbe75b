"""The delay-time model simulated over a mission, in which repairs may leave wear behind."""
