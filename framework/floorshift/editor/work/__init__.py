"""What a planner works on, and all that can be done to it. Nothing here knows of HTML or HTTP."""
