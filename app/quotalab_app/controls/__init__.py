"""Controls made from settings, and the frame around every page."""
