"""The largest files that Floorshift reads. Each limit is checked before the memory is taken."""

MAX_FILE_BYTES = 200_000_000
MAX_UNPACKED_BYTES = 1_000_000_000
"""What the parts of a zipped workbook may come to."""
MAX_CELLS = 30_000_000
"""The cells of a file, counting each row from column A to its last filled cell."""
MAX_ROWS = 10_000_000
"""The rows of a file, blank ones included. A row takes far more room than a cell."""
MAX_TABLES = 5_000
"""The tables on one sheet."""
