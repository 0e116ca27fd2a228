"""The best sequences that the project has found have the costs that it lists."""

import csv
import json
import subprocess
import sys

import oracle
import pytest
from places import ROOT
from timetables import Plant

import brils

BEST = ROOT / "benchmarks" / "best_total_costs.jsonl"


def test_every_record_has_its_listed_cost():
    records = list(map(json.loads, BEST.read_text().splitlines()))
    assert [record["instance"] for record in records] == [f"ta{i:03}" for i in range(1, 121)]
    for record in records:
        shop, sequence = brils.taillard(record["instance"]), record["sequence"]
        times = shop.times.astype(int).tolist()
        makespan, risk = oracle.makespan(times, sequence), oracle.risk(times, sequence)
        assert (record["makespan"], record["risk_cost"]) == (makespan, float(risk))
        assert record["total_cost"] == float(makespan + risk)
        assert brils.evaluate(shop, sequence).total_cost == record["total_cost"]


def test_every_record_on_a_variant_of_taillards_has_its_listed_value():
    table = csv.DictReader(BEST.with_name("taillard_variants.csv").read_text().splitlines())
    best_known = {row["instance"]: row for row in table}
    records = map(json.loads, BEST.with_name("best_variants.jsonl").read_text().splitlines())
    records = [record for record in records if record["instance"] in best_known]
    assert records
    for record in records:
        variant, sequence = record["variant"], record["sequence"]
        times = brils.taillard(record["instance"]).times.astype(int).tolist()
        assert sorted(sequence) == list(range(len(times)))
        plant = Plant(times, flow="buffered" if variant == "flow_time" else variant)
        completions = [row[-1] for row in oracle.ends(plant, sequence)]
        assert record["value"] == (sum if variant == "flow_time" else max)(completions)
        assert record["value"] < int(best_known[record["instance"]][variant])


@pytest.mark.parametrize("text", ["3 2\n5 1 4\n2 6 3", "3 2\n0 5 1 2\n0 1 1 6\n0 4 1 3"])
@pytest.mark.parametrize(
    ("change", "verdict"),
    [
        ({}, "All 1 sequences have"),
        ({"sequence": [0, 1, 2]}, "the makespan is 16"),
        ({"sequence": [1, 2, 2]}, "each job once"),
        ({"best_known": 12}, "not as listed"),
    ],
)
def test_the_checker_of_vrf_records_passes_only_true_ones(tmp_path, text, change, verdict):
    record = {"instance": "tiny", "best_known": 13, "makespan": 12, "sequence": [1, 2, 0]}
    (tmp_path / "tiny_Gap.txt").write_text(text)
    (tmp_path / "records").write_text(json.dumps(record | change))
    command = [sys.executable, "-IS", BEST.with_name("check_vrf.py"), tmp_path, "records"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert verdict in done.stdout + done.stderr
    assert done.returncode == bool(change)
