"""A kernel that compiles in a moment. A compiler's process must be able to import it."""


def item(values, index):
    return values[index]
