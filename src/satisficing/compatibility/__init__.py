"""All that keeps earlier releases working: `aliases` for their paths, and the rest for pickles.

This alone in the library knows of the packages that are built on it, and it loads them only on use.
"""
