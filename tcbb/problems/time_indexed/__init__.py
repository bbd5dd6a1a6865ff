"""The time-indexed bounds of `fast`, which serve every objective that is a weighted sum."""
