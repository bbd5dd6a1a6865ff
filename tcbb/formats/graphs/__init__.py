"""Graphs, mazes and puzzles as people type them. docs/graphs.md lists the forms.

`notation` tells the forms apart. Each form of a graph gives `entries`, which `sketch` puts together.
"""
