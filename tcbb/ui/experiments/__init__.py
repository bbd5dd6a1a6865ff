"""The page that runs the paper's tables."""
