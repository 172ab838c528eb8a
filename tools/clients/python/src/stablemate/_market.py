"""Turns a market into the messages of an upload."""

from collections.abc import Iterable, Mapping

from stablemate.v1 import market_pb2, service_pb2, study_pb2

_PART_BYTES = 1 << 20


def name_list(names: Iterable[str], place: str) -> list[str]:
    """Refuses a lone string, which would be read letter by letter, and names that are not text."""
    if isinstance(names, str):
        raise TypeError(f"{place} must be a list of names, not the string {names!r}")
    listed = list(names)
    for name in listed:
        if not isinstance(name, str):
            raise TypeError(f"{place}: a name must be a string, not {name!r}")
    return listed


def upload_requests(
    study_id: str,
    settings: study_pb2.Settings,
    rankings: Mapping[str, Iterable[str]],
    capacities: Mapping[str, int],
    players: Iterable[str] | None,
) -> list[service_pb2.UploadStudyRequest]:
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

    requests = [service_pb2.UploadStudyRequest(study_id=study_id, settings=settings)]
    used = 0

    def part_with_room(size: int) -> market_pb2.Market:
        nonlocal used
        if used >= _PART_BYTES:
            requests.append(service_pb2.UploadStudyRequest())
            used = 0
        used += size + 8
        return requests[-1].market

    for name in names:
        part_with_room(len(name.encode())).players.append(name)
    for arm, ranking in ranked.items():
        try:
            # Indices, since one arm's list of names could outgrow a message.
            indices = [index[player] for player in ranking]
        except KeyError as error:
            raise ValueError(f"{arm!r} ranks {error}, who is not in players") from None
        message = market_pb2.Arm(name=arm, capacity=capacities.get(arm), ranking_indices=indices)
        part_with_room(message.ByteSize()).arms.append(message)
    requests[-1].complete = True
    return requests
