"""From a user's file or frame to arms and rewards, a step in each module.

`sources` gives a file's bytes, and `rows` splits them, with `workbooks` and `frames` for what is
not text. `headers` finds the table among the rows. `long` and `wide` turn it into `records`, using
`columns`, `numerals` and `totals`.
"""
