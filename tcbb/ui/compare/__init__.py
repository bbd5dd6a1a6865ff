"""The page that plays two searches of one instance side by side."""
