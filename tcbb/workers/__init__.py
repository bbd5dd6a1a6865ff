"""The one way to run a task in another process, with limits."""
