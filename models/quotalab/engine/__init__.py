"""The compiled yearly loop, its noise and its vector maths."""
