"""Showing results: the sentences, tables and figures of a page, and how they are checked."""
