"""The yardstick for a city: plain Python that trusts its input. `bare_loop.py FILE` prints JSON.

It reads a market in which every worker has one seat and all lists are mutual, finds the
firm-optimal matching, and then every cycle in one pass. It skips the order of the cycles and
the count, which the command computes.
"""

from __future__ import annotations

import json
import sys
from pathlib import Path


class City:
    def __init__(self, file: str) -> None:
        document = json.loads(Path(file).read_text())
        self.quotas = {f: entry["quota"] for f, entry in document["firms"].items()}
        self.lists = {f: entry["ranking"] for f, entry in document["firms"].items()}
        self.ranks = {
            w: {f: rank for rank, f in enumerate(entry["ranking"])}
            for w, entry in document["workers"].items()
        }
        self.pointers = dict.fromkeys(self.lists, 0)
        self.employer: dict[str, str] = {}

    def willing(self, firm: str) -> str | None:
        """Advance the firm's pointer to the first worker who would move to it."""
        listed, employer, ranks = self.lists[firm], self.employer, self.ranks
        for place in range(self.pointers[firm], len(listed)):
            worker = listed[place]
            held = employer.get(worker)
            if held is None or ranks[worker][firm] < ranks[worker][held]:
                self.pointers[firm] = place
                return worker
        self.pointers[firm] = len(listed)
        return None

    def propose(self) -> None:
        vacancies = [firm for firm, quota in self.quotas.items() for _ in range(quota)]
        while vacancies:
            firm = vacancies.pop()
            if (worker := self.willing(firm)) is not None:
                if worker in self.employer:
                    vacancies.append(self.employer[worker])
                self.employer[worker] = firm

    def cycles(self) -> list[list[tuple[str, str]]]:
        found, finished = [], set()
        for start in self.lists:
            path: dict[str, str] = {}
            firm: str | None = start
            while start not in finished:
                if firm in path:
                    cycle = [path.popitem()]
                    while cycle[-1][0] != firm:
                        cycle.append(path.popitem())
                    self.employer.update((worker, new) for new, worker in cycle)
                    found.append(cycle)
                    firm = path.popitem()[0] if path else start
                elif firm is None or firm in finished or (worker := self.willing(firm)) is None:
                    finished.update(path, [firm])
                else:
                    path[firm] = worker
                    firm = self.employer.get(worker)
        return found


if __name__ == "__main__":
    city = City(sys.argv[1])
    city.propose()
    print(json.dumps({"cycles": city.cycles(), "pairs": list(city.employer.items())}))
