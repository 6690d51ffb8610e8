"""The largest problems that Floorshift takes on. Sizes are checked before anything is allocated."""

from floorshift.layout.errors import InputError

MAX_LOCATIONS = 2_000
MAX_PERIODS = 1_000
MAX_CELLS = 40_000_000
"""Periods × locations², the size of each table that the search keeps."""
MAX_FIXTURES = 1_000
"""Obstacles, and aisles."""
MAX_JUNCTIONS = 1_000
"""Where aisles end or meet. The shortest ways take the cube of this."""
MAX_NUMBER = 1e15
"""Below this a double holds every whole number exactly."""


def check_size(periods: int, locations: int) -> None:
    """Refuse a problem of so many periods and locations (or departments) if it is past a limit."""
    if locations > MAX_LOCATIONS:
        raise InputError(
            f"{locations:,} locations or departments is past the limit of {MAX_LOCATIONS:,}. "
            "Merge some, or plan one part of the plant at a time."
        )
    if periods > MAX_PERIODS:
        raise InputError(f"{periods:,} periods is past the limit of {MAX_PERIODS:,}. Use longer periods.")
    if periods * locations**2 > MAX_CELLS:
        raise InputError(
            f"{locations:,} locations over {periods:,} periods is too large: the limit for that floor is "
            f"{MAX_CELLS // locations**2:,} periods. Use longer periods."
        )
