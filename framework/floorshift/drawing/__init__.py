"""Show a plan, on a terminal and in pictures. Every output draws from `scene`.

Nothing is imported here, so that a command pays only for the outputs that it makes.
"""
