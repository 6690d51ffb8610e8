"""How goods get from one department to another: one interface, and a class for each metric."""
