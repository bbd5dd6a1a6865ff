"""The page on which users search a graph of their own."""
