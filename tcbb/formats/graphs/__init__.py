"""Graphs as people type them."""
