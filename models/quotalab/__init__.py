"""Simulate fish harvest policies."""
