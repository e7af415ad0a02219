"""Experiments that are too long to print in a chapter."""
