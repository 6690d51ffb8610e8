"""Compiled code for departments on locations.

| To follow | Read |
|---|---|
| an annealing step | `compiled/annealer.py`, then `neighbourhoods` or `simd_neighbourhood`, then `swaps` |
| the cost of a swap | `changes`, then one of the gain tables: `tables`, `simd_tables`, `sparse` |
| a rule | `cells/terms.py`, `draft`, `violations`, then `compiled/violations.py` |

Throughout, t is a period or the boundary that leads into it, i and j are departments, and a and b are the
locations at which they stand. There are T periods and L locations. An axis written T′ has length 1 when all
periods are alike. Empty locations hold dummy departments that cost nothing, so a layout is a permutation.
"""
