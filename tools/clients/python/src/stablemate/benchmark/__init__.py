"""Play your own learner on simulated markets, beside the built-in ones. Needs NumPy.

docs/benchmark.md is the guide. The markets, rewards and measures are all the engine's.
"""

from stablemate._extras import needs_extra

with needs_extra("benchmark"):
    from stablemate.benchmark._compare import Learner, compare
    from stablemate.benchmark._environment import Environment
    from stablemate.benchmark._records import Market, Measures, Outcome, Score

__all__ = ["Environment", "Learner", "Market", "Measures", "Outcome", "Score", "compare"]
