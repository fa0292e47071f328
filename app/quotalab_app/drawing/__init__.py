"""What a page draws with, and how a drawing travels to a browser."""
