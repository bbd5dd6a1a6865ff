"""What `fast` shares between WT, SQP and the general problem: a local search, and time-indexed bounds."""
