"""What `fast` shares between WT and SQP: a local search, and the time-indexed bound."""
