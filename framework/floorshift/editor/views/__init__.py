"""The work as HTML, in the drawings and the styles of the report."""
