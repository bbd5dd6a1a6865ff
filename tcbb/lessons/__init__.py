"""What is taught: the lessons' text, numbers and figures, and the ready-made examples."""
