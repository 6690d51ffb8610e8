"""A plan as a CAD drawing: a layer for each period, on which a block stands for each department.

In CAD y runs up, so the floor's bottom left corner is (0, 0) there, and a clockwise turn is a negative angle.
Nothing is imported here, since ezdxf is an extra.
"""
