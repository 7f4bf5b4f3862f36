"""From measurements to model parameters."""
