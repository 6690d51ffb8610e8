"""The page on which a planner edits a plan, served from their own machine.

`work` holds what is being edited and changes it, `views` makes HTML of that, and `web` serves it. The browser
only reports gestures and shows what comes back: every cost and every drawing is made here.
"""
