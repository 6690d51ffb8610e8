"""Show a plan to people: on a terminal, in pictures, and as a page.

`floor` and `scene` say where everything stands, and every output draws from them. Nothing is imported here,
so that a command pays only for the outputs that it makes.
"""
