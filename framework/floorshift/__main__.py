"""`python -m floorshift` is the `floorshift` command."""

from floorshift.cli import main

if __name__ == "__main__":
    main()
