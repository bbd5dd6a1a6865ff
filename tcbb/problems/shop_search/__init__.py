"""Searching any shop, job by job from the first, and all that `fast` does before a long search."""
