"""How planners write things: numbers, names, periods, and the words that head tables and columns."""
