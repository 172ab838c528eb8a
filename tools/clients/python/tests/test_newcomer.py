"""Uses only what the last release has, since `test_release` runs it with that client too."""

import os
import subprocess
from collections import Counter

from support import MATCHING, stored


def test_a_running_oracle_serves_a_newcomer(client, study):
    market = "arm,choice 1,choice 2,choice 3\nwest,cy,,\nnorth,cy,ann,bo\nsouth,bo,ann,\n"
    command = ["study", "update", study.id, f"--server={client.address}", "--market=-"]
    matching = MATCHING | {"cy": "west"}
    given = Counter()

    def measure(player, arm):
        if given.total() == 9:
            subprocess.run(
                [os.environ["STABLEMATE_BIN"], *command], input=market, text=True, check=True
            )
        reward = 0.9 * (matching[player] == arm) + given.total() * 1e-7
        given[player, arm, reward] += 1
        return reward

    assert study.run(measure).matching == matching
    assert stored(client.study(study.id)) == given
