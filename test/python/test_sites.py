# SPDX-License-Identifier: GPL-2.0-only
"""A site is built once, changed, and passed to each function."""

from pathlib import Path

import pytest

import pcsma

TABLE = "node,x,y,ap\nhall,0,0,\nphone,0,5,hall\nden,9,0,\ntv,9,5,den\n"


def test_a_site_is_its_file_and_can_be_changed(tmp_path: Path) -> None:
    path = tmp_path / "site.csv"
    path.write_text(TABLE)
    site = pcsma.Site(path, downlink="saturated")
    shared = pcsma.predict(site)
    from_file = pcsma.predict(path, wifi="ax", downlink="saturated")
    assert list(shared.rx_mbps) == list(from_file.rx_mbps)

    apart = site.replace(tx_power=10)
    apart["den"]["channel"] = 40
    assert list(pcsma.inspect(apart).channel) == [36, 36, 40, 40]
    assert list(pcsma.inspect(apart).power) == [10] * 4
    assert pcsma.predict(apart).total_mbps > 1.9 * shared.total_mbps
    assert pcsma.predict(site).total_mbps == shared.total_mbps

    site["far"] = {"x": 500, "y": 0, "ap": "den"}
    with pytest.raises(pcsma.InputError, match="'far': it is out of reach"):
        pcsma.predict(site)


def test_a_plan_is_a_site_again() -> None:
    rows = {(n, 0): {"x": 9 * n, "y": 0} for n in range(2)}
    stations = {(n, 1): {"x": 9 * n, "y": 5, "ap": (n, 0)} for n in range(2)}
    site = pcsma.Site({**rows, **stations}, downlink={(0, 0): 0, (1, 0): 0, (0, 1): 99, (1, 1): 99})
    plan = pcsma.optimize(site, tune="channel", channels=[36, 40], effort=0.1)
    assert list(plan.nodes) == site.nodes == [*rows, *stations]
    planned = pcsma.Site(plan, downlink=99)
    assert planned[(1, 1)]["ap"] == (1, 0)
    assert pcsma.predict(planned).total_mbps == pytest.approx(198, rel=0.01)
