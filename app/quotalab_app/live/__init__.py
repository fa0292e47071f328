"""One visitor's state, and the loop that keeps their page in step with it."""
