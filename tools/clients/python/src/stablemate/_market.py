"""Turns a market into the parts of an upload."""

from collections.abc import Iterable, Mapping

from stablemate._prior import Prior, add_prior
from stablemate._upload import in_parts
from stablemate.v1 import market_pb2


def name_list(names: Iterable[str], place: str) -> list[str]:
    """Refuses a lone string, which would be read letter by letter, and names that are not text."""
    if isinstance(names, str):
        raise TypeError(f"{place} must be a list of names, not the string {names!r}")
    listed = list(names)
    for name in listed:
        if not isinstance(name, str):
            raise TypeError(f"{place}: a name must be a string, not {name!r}")
    return listed


def market_parts(
    rankings: Mapping[str, Iterable[str]],
    capacities: Mapping[str, int] | None,
    players: Iterable[str] | None,
    prior: Prior | None = None,
) -> list[market_pb2.Market]:
    if isinstance(rankings, list | tuple):
        raise TypeError("rankings must be a dict by arm; only stablemate.learn takes lists")
    capacities = capacities or {}
    ranked = {
        arm: name_list(rankings[arm], f"the ranking of {arm!r}")
        for arm in name_list(rankings, "rankings")
    }
    for arm in capacities:
        if arm not in ranked:
            raise ValueError(f"capacities has {arm!r}, which is not an arm in rankings")
    if players is None:
        players = dict.fromkeys(player for ranking in ranked.values() for player in ranking)
    names = name_list(players, "players")
    index = {name: position for position, name in enumerate(names)}

    arms = []
    for arm, ranking in ranked.items():
        try:
            # Indices, since one arm's list of names could outgrow a message.
            indices = [index[player] for player in ranking]
        except KeyError as error:
            raise ValueError(f"{arm!r} ranks {error}, who is not in players") from None
        arms.append(market_pb2.Arm(name=arm, capacity=capacities.get(arm), ranking_indices=indices))
    is_ranks = prior is not None and add_prior(prior, names, arms)
    parts = [market_pb2.Market(players=part) for part in in_parts(names, lambda n: len(n.encode()))]
    for part in in_parts(arms, market_pb2.Arm.ByteSize):
        parts.append(market_pb2.Market(arms=part, prior_is_ranks=is_ranks))
    # An update with no part at all would keep the market.
    return parts or [market_pb2.Market()]
