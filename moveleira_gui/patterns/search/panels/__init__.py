"""The searches that fit a demand on given sheets, which come in slots of one pattern each.

`repacker` and `quickener` move single pieces, by ruin and recreate: they take some off the sheets
and put them back where they fit best. Their loop is `anneal`, and their arrays are in `state`.
`swapper` and `swaps` exchange whole patterns with a `pool` instead.
"""
