"""A search or a schedule in the forms that other people and tools can open."""
