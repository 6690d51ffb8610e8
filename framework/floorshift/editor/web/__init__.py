"""The server, and the scripts and styles that it gives to the browser."""
