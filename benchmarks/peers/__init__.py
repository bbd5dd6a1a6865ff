"""Other solvers, given the same rules and bounds as far as they can take them."""
