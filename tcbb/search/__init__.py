"""The search algorithms. They work on any `tcbb.problems.space.Plan`."""
