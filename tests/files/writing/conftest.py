from report.conftest import no_search

__all__ = ["no_search"]
