"""The general problem: proofs at 20 jobs, and the first seconds at the largest sizes."""

_SEEDS = range(10)
_PROOF_SECONDS = 10
_LARGE_SECONDS = 5
