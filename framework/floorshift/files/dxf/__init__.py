"""CAD drawings. `writing` draws a plan, and `tables` reads the building and today's layout from anyone's.

In CAD y runs up, so the floor's bottom left corner is (0, 0) there, and a clockwise turn is a negative angle.
Nothing is imported here, since ezdxf and shapely are an extra.
"""
