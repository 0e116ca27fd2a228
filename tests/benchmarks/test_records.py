"""The best sequences that the project has found have the costs that it lists."""

import json

import oracle
from places import ROOT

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
