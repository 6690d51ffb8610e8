"""The true length of each trip while a plan is annealed, where something can be in the way.

`floorshift.layout.HallProblem.travel` has each metric written plainly, and prices every plan that is kept.
"""
