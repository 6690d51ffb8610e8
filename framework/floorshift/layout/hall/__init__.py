"""The open floor, on which departments stand as rectangles."""
