"""Short ways to write a small scenario."""

from reliability_core.documents import checked
from reliability_core.fleet.scenario import Scenario


def fixed(hours):
    return {"distribution": "fixed", "value": hours}


def exponential(mean):
    return {"distribution": "exponential", "rate": 1 / mean}


def block(name, life, repair_time=10, **more):
    times = {
        key: fixed(value) if isinstance(value, int | float) else value
        for key, value in (("life", life), ("repair_time", repair_time))
    }
    return dict(zip(("asset", "subsystem"), name.split("/"), strict=True)) | times | more


def scenario(*blocks, horizon=300, replications=1, **more):
    return checked(Scenario, {"horizon": horizon, "replications": replications, "blocks": blocks} | more, "scenario")


def spells(result, asset="A"):
    return [
        tuple(row) for row in result.timeline.query("asset == @asset")[["start", "end", "activity"]].round(6).to_numpy()
    ]


def repairs(*starts, hours=10):
    return [(start, start + hours, "repair") for start in starts]
