import random

from stablemate._reports import Block, Measured
from stablemate._reward_cache import RewardCache


def trials(block):
    return [(p, a, first + r) for p, a, first in block.pairs() for r in range(block.repeats)]


def test_divides_any_block_into_what_is_known_and_the_rest():
    generator = random.Random(1)
    for _ in range(200):
        cache, truth = RewardCache(1), {}
        for _ in range(6):
            players = generator.sample(range(4), generator.randint(1, 4))
            first = [generator.randrange(10) for _ in players]
            asked = Block(players, players, first, generator.randint(1, 6))
            known, rest = cache.divide(asked)

            recalled = [t for m in known for t in zip(trials(m.block), *m[1:], strict=True)]
            assert sorted(recalled) == sorted((t, *truth[t]) for t in trials(asked) if t in truth)
            fresh = [trial for block in rest for trial in trials(block)]
            assert sorted(fresh) == sorted(set(trials(asked)) - truth.keys())

            for block in rest:
                rewards = {t: (generator.random(), generator.random()) for t in trials(block)}
                cache.record(Measured(block, *zip(*rewards.values(), strict=True)))
                truth |= rewards
