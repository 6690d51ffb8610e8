"""The case for a plan: what it saves and how it was found, as the page and the workbook tell it."""
