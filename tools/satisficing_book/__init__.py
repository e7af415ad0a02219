"""What makes the book and runs it again: all that chapters share, and the command line.

Only the names that a chapter's code shows are public.
"""
