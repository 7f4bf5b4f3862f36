"""The rows of the Validation page."""
