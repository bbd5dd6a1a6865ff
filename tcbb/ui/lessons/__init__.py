"""The page that walks through the lessons."""
