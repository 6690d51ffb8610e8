"""Parts for problems of any kind."""
