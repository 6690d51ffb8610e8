"""The standard operators, by the kind of genome that they work on."""
