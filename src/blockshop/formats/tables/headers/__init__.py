"""Which row is the header, of what kind of table, and which column is which. Start with `search.py`.

`layouts` lists the headings that we know. In a traffic table, the user's `choices` and a heading's `context` count too.
"""
