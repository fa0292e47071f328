"""The stocks."""
