"""What is installed: this release, and the optional libraries."""

import functools
import importlib.metadata
import importlib.util

EXTRAS = {
    "plot": ("resvg_py", "fontpkg_arimo"),
    "figures": ("matplotlib",),
    "tune": ("optuna",),
    "dask": ("distributed",),
    "pandas": ("pandas",),
    "editor": ("starlette", "uvicorn"),
    "dxf": ("ezdxf", "shapely"),
}
"""The modules that each extra is installed for."""


@functools.cache
def version() -> str:
    """That of Floorshift."""
    return importlib.metadata.version("floorshift")


def require(extra: str, purpose: str, error: type[Exception]) -> None:
    """Raise `error`, with the command that installs the extra, if it is missing. This imports nothing."""
    if missing := [name for name in EXTRAS[extra] if importlib.util.find_spec(name) is None]:
        # By path, because the project's name means nothing to the package index.
        raise error(
            f'{purpose} needs {" and ".join(missing)}. Run `pip install ".[{extra}]"` in your clone of '
            "Floorshift."
        )
