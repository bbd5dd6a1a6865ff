"""The Solve page, and the pool of workers that every page's long runs share."""
