"""Estimating parameters from data: recruitment curves, and a life cycle from survey counts."""
