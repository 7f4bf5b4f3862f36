"""Plots, tables and explorations in the house style."""
