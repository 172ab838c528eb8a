import asyncio

import pytest

import stablemate
from support import MATCHING, RANKINGS, Source, stored

SETTINGS = {"batch_growth": 1, "delta": 1e-6}


class SlowSource(Source):
    running = most_running = 0

    async def pair(self, player, arm):
        self.running += 1
        self.most_running = max(self.most_running, self.running)
        try:
            await asyncio.sleep(0.02)
            return self(player, arm)
        finally:
            self.running -= 1

    async def matching(self, pairs):
        return {player: await self.pair(player, arm) for player, arm in pairs.items()}


@pytest.mark.parametrize(("method", "callback"), [("run", "pair"), ("run_matchings", "matching")])
def test_runs_as_many_at_once_as_the_limit_allows(server, method, callback):
    source = SlowSource()

    async def main():
        async with stablemate.aio.Client(server.address) as client:
            study = await client.create_study("demo", RANKINGS, **SETTINGS)
            result = await getattr(study, method)(getattr(source, callback), limit=5)
            assert stored(study.sync) == source.given
            assert len(await study.export()) == source.calls
            assert [progress.status async for progress in study.watch()] == ["certified"]
            return result

    assert asyncio.run(main()).matching == MATCHING
    assert source.most_running == 5


def test_an_error_lets_the_trials_under_way_count(study):
    def fail():
        raise ZeroDivisionError

    source = SlowSource({12: fail})
    with pytest.raises(ZeroDivisionError):
        asyncio.run(stablemate.aio.Study(study).run(source.pair, limit=8))
    assert source.running == 0
    assert stored(study) == source.given


def test_an_error_is_raised_even_if_its_batch_has_closed(study):
    handle = stablemate.aio.Study(study)

    async def late(player, arm):
        await handle.advance(1)
        await asyncio.sleep(0.3)
        raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        asyncio.run(handle.run(late))
    assert study.info().progress.batches == 1


def test_cancelling_keeps_the_rewards_and_the_study_goes_on(study):
    source = SlowSource()

    async def main():
        handle = stablemate.aio.Study(study)
        run = asyncio.create_task(handle.run(source.pair, limit=3))
        source.events[10] = run.cancel
        with pytest.raises(asyncio.CancelledError):
            await run
        assert source.running == 0
        assert stored(study) == source.given
        return await handle.run(source.pair, limit=50)

    assert asyncio.run(main()).matching == MATCHING
    assert stored(study) == source.given


def test_a_run_that_waits_for_other_oracles_can_be_cancelled(study):
    run = stablemate.aio.Study(study).run(SlowSource().pair, players=["ann"])
    with pytest.raises(TimeoutError):
        asyncio.run(asyncio.wait_for(run, 0.5))


def test_ask_and_tell_on_a_local_server():
    source = Source()

    async def main():
        async with stablemate.aio.local() as client:
            study = await client.create_study("demo", RANKINGS, batch_growth=1)
            while matchings := await study.ask():
                await study.tell(
                    {t: source(t.player, t.arm) for trials in matchings for t in trials}
                )
            return await (await client.study("demo")).result()

    assert asyncio.run(main()).matching == MATCHING
