"""Tables of who sends what to whom, in all their forms. Start with `reader.py`.

`marks` and `square` read the two kinds of matrix. `grouping`, `addresses`, `sizes` and `timing` each read one aspect of
a message.
"""
