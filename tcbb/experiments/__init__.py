"""Seeded instances, and the paper's experiments."""
