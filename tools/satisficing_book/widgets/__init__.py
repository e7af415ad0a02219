"""Figures that answer the reader at once, from runs that the library has already made.

A widget is two outputs: a script with its data, and then an ordinary figure. Where the script
runs, its style sheet hides that figure's picture. Anywhere else, as in print or in an untrusted
notebook, the first output is empty and the picture stands. The caption serves both.

The scripts in this folder only draw and count. Every choice, belief and index comes in the data.
"""
