"""The engine. It knows nothing of layouts. Read `hooks`, `loop` and `run` first, and then `search`."""
