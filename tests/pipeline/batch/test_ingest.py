"""A batch through the library, with real workers and real stores."""

import os
import shutil
import threading

import psutil
import pytest

from loaders import ReadOptions, load
from pipeline.batch import BatchOptions, Watcher, ingest, lanes, market_graphs
from stablelattice import InputError, solve
from tests.pipeline.batch.files import ENDLESS, endless, small, statuses, write
from tests.support import ROOT, cases

TIED = {"firms": {"f": [["a", "b"]]}, "workers": {"a": ["f"], "b": ["f"]}}


def run(paths, store, watcher=None, **options):
    return ingest(paths, store, BatchOptions(**{"workers": 1} | options), watcher)


def workers_of_this_test():
    return [p for p in psutil.Process().children() if "pipeline.batch.child" in str(p.cmdline())]


class Diary(Watcher):
    def __init__(self):
        self.totals = {}

    def progress(self, stage, done, total):
        self.totals[stage] = total


def test_a_batch_and_the_same_again_after_a_correction(address, here):
    write(here / "in", {f"m{seed}.json": small(seed) for seed in range(30)})
    with address.open() as store:
        first = run("in", store, workers=2)
        assert [(r.source, r.market, r.status) for r in first] == [
            (f"in/m{seed}.json", f"m{seed}", "stored") for seed in range(30)
        ]
        before = {market.name: market.load_id for market in store.markets()}

        reordered = {side: dict(reversed(agents.items())) for side, agents in small(1).items()}
        write(here / "in", {"m0.json": small(99), "m1.json": reordered})
        second = run("in", store, diary := Diary(), workers=2)
        assert (second[0].status, second[0].replaced) == ("stored", True)
        assert {result.status for result in second[1:]} == {"unchanged"}
        assert diary.totals == {"reading": 30, "solving": 1}
        assert [m.name for m in store.markets() if m.load_id != before[m.name]] == ["m0"]
        for result in second[:6]:
            stored, solved = store.lattice(result.market), solve(load(result.source))
            assert [m.pairs for m in stored.matchings()] == [m.pairs for m in solved.matchings()]


def test_each_bad_file_fails_alone_with_its_cause(address, here):
    causes = {
        "broken.json": ('{"firms": {', "line 1"),
        "empty.yaml": ("", "empty"),
        "long.json": (small() | {"name": "x" * 9000}, "at most 1,000 characters"),
        "longer.json": ({"firms": {"f" * 300_000: []}, "workers": {}}, "50,000 characters"),
        "tied.json": (TIED, "--tie-break"),
        "unknown.json": ({"firms": {"f": ["nobody"]}, "workers": {}}, "nobody"),
        "unsound.json": (
            {"firms": {"f": {"subsets": [["a", "b"]]}}, "workers": {"a": ["f"], "b": ["f"]}},
            "substitut",
        ),
        "unstorable.json": (small() | {"name": "\ud800"}, "Unicode"),
    }
    write(here, {name: content for name, (content, _) in causes.items()} | {"good.json": small()})
    said = {name: cause for name, (_, cause) in causes.items()}
    said |= {"absent.json": "no such file", "x" * 300: "too long", "*.xls": "no market file"}
    with address.open() as store:
        results = {result.source: result for result in run([*said, "good.json"], store)}
        assert [market.name for market in store.markets()] == ["good"]
    assert results.pop("good.json").status == "stored"
    assert results.keys() == said.keys()
    for source, result in results.items():
        assert (result.status, result.bad_input) == ("failed", True)
        assert result.faults[0].file == source
        assert said[source] in str(result.faults[0])


def test_a_market_that_breaks_keeps_its_stored_version(store, here):
    write(here, {"m.json": small()})
    run("m.json", store)
    before = store.markets()
    write(here, {"m.json": "{"})
    assert statuses(run("m.json", store)) == {"m.json": "failed"}
    assert store.markets() == before


def test_only_options_that_affect_the_result_count_as_a_change(store, here):
    write(here, {"m.json": TIED})
    lottery = {seed: ReadOptions(tie_break="lottery", seed=seed) for seed in (1, 2)}
    steps = [
        ({"reading": lottery[1]}, "stored"),
        ({"reading": lottery[1], "workers": 2, "time_limit": 600}, "unchanged"),
        ({"reading": lottery[2]}, "stored"),
        ({"reading": lottery[2], "max_elements": 0}, "stored"),
        ({"reading": lottery[2], "max_elements": 0, "budget": 10**4}, "stored"),
    ]
    assert [run("m.json", store, **options)[0].status for options, _ in steps] == [
        status for _, status in steps
    ]


def test_a_market_stored_from_python_is_known_to_the_batch(store):
    path = cases()["example-1"][0]
    store.ingest(solve(load(path)))
    assert run(path, store)[0].status == "unchanged"


def test_a_change_in_a_table_is_a_change_of_its_market(store, here):
    shutil.copytree(ROOT / "examples" / "placements", here / "p")
    assert statuses(run("p", store)) == {"p/market.yaml": "stored"}
    quotas = here / "p" / "capacities.csv"
    quotas.write_text(quotas.read_text().replace(",2", ",1"))
    assert [result.replaced for result in run("p", store)] == [True]


def test_untouched_files_are_not_parsed_again(store, here):
    shutil.copytree(ROOT / "examples" / "placements", here / "p")
    assert run("p", store)[0].notices, "reading these tables gives notes"
    [again] = run("p", store)
    assert (again.status, again.market, again.notices) == ("unchanged", "placements", ())
    with (here / "p" / "hosts.csv").open("a") as table:
        table.write("\n")
    [touched] = run("p", store)
    assert touched.status == "unchanged" and touched.notices


def test_a_file_that_changes_during_a_batch_is_not_vouched_for(store, here):
    class Editor(Watcher):
        def progress(self, stage, done, total):
            if (stage, done) == ("reading", 0):
                write(here, {"new": small(2)})
                (here / "new").replace("z.json")

    write(here, {f"m{n}.json": small() for n in range(3)} | {"z.json": small(1)})
    run("*.json", store, Editor())
    write(here, {"z.json": small(1)})
    assert run("z.json", store)[0].replaced


def test_a_lattice_that_does_not_fit_says_so(store):
    [result] = run(cases()["xor-8"][0], store, max_elements=1000)
    assert (result.count, result.complete) == ("268", False)
    assert "not complete: its 268 stable matchings do not fit" in result.notices[0]


def test_a_clash_of_names_overwrites_nothing_until_it_is_settled(store, here):
    write(here, {"a/m.json": small(1), "b/m.json": small(2), "b/other.json": small(3)})
    run("a", store)
    before = store.market("m")
    first, second, other = run(["b/m.json", "a", "b"], store)
    assert (first.status, second.status, other.status) == ("failed", "failed", "stored")
    for result in (first, second):
        assert "a/m.json" in str(result.faults[0])
        assert "b/m.json" in str(result.faults[0])
    assert store.market("m") == before

    assert [r.market for r in run(".", store, prefix="{folder}-")] == ["a-m", "b-m", "b-other"]
    assert [r.market for r in run("a", store, name="first", prefix="x/")] == ["x/first"]


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"name": "one"}, "one name to a.json and b.json"),
        ({"name": "{steam}"}, "did you mean '{stem}'"),
        ({"prefix": "~"}, "may not start with '~'"),
        ({"workers": 0}, "--workers must be 1 or more"),
        ({"time_limit": 0}, "more than 0 seconds"),
    ],
)
def test_a_batch_that_cannot_start_makes_no_store(here, options, said):
    write(here, {"a.json": small(), "b.json": small()})
    with pytest.raises(InputError, match=said):
        run(".", "new.db", **options)
    assert not (here / "new.db").exists()


def test_a_pipe_is_read_once(store, here):
    os.mkfifo("pipe.json")
    write(here, {"z.json": small(1)})
    threading.Thread(target=write, args=(here, {"pipe.json": small()}), daemon=True).start()
    results = run(["pipe.json", "z.json"], store)
    assert statuses(results) == {"pipe.json": "stored", "z.json": "stored"}


def test_a_market_past_its_time_limit_fails_alone(store, here):
    write(here, {"a.json": small(), "b.json": endless(), "c.json": small()})
    results = run(".", store, time_limit=2, **ENDLESS)
    assert [result.status for result in results] == ["stored", "failed", "stored"]
    assert str(results[1].faults[0]) == "b.json: passed the time limit of 2 s"
    assert not results[1].bad_input
    assert workers_of_this_test() == []


def test_a_market_whose_worker_dies_fails_alone(store, here):
    class Killer(Watcher):
        def finished(self, result):
            if result.market == "a":
                [worker] = workers_of_this_test()
                worker.kill()

    write(here, {"a.json": small(), "b.json": endless(), "c.json": small()})
    results = run(".", store, Killer(), **ENDLESS)
    assert [result.status for result in results] == ["stored", "failed", "stored"]
    assert "b.json: its worker died of signal 9" in str(results[1].faults[0])


def test_graphs_come_before_the_error_for_those_that_failed(here):
    write(here, {"a.json": "{", "b.json": small()})
    graphs = market_graphs(".", BatchOptions(workers=1))
    assert next(graphs).name == "b"
    with pytest.raises(InputError, match=r"a\.json"):
        next(graphs)


@pytest.mark.parametrize("size", [1, lanes.MOST_WAITING_BYTES // 4])
def test_workers_never_run_far_ahead_of_the_store(size):
    most = min(lanes.MOST_WAITING, lanes.MOST_WAITING_BYTES // size)
    answer = bytes(size)
    running = lanes.Lanes([lambda job: answer] * 3, range(10 * most))
    groups = [[job for job, _ in group] for group in running.answers(linger=60)]
    assert sorted(job for group in groups for job in group) == list(range(10 * most))
    assert max(map(len, groups)) < most + 3
