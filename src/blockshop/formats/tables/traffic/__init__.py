"""Tables of who sends what to whom, in all their forms. Start with `reader.py`.

`choices` and `context` settle which column is which. `marks` and `square` read the two kinds of matrix, and `grouping`,
`addresses`, `sizes` and `timing` each read one aspect of a message.
"""
