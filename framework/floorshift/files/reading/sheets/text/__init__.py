"""Files of text: their encoding, their size, and the cells in them."""
