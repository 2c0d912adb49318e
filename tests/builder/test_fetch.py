"""Every request here goes to the stand-in on loopback: no test uses a default address."""

from dataclasses import replace
from types import SimpleNamespace

import geopandas as gpd
import polars as pl
import pytest
from support.cli import run_cli
from support.maps import grid_dataset
from support.services import CSV, FILE, HUB, JSON_STAT, LAYER, Services, reply, serving, square

from cothrom.builder.build import build_dataset
from cothrom.builder.official import download, fetch
from cothrom.errors import InputError
from cothrom.geometry.boundaries import Boundaries
from cothrom.geometry.cache import cached_boundaries_path

PENDING = {"message": "The file is being generated.", "status": "Pending"}
BUSY = {"error": {"code": 504, "message": "Your request has timed out.", "details": []}}


@pytest.fixture
def bundled(monkeypatch):
    grid = grid_dataset(5, 4)
    counties = pl.col("county").replace({"County A": "Dublin", "County B": "Westmeath"})
    grid = replace(grid, units=grid.units.with_columns(counties))
    monkeypatch.setattr(fetch, "bundled_dataset", lambda: grid)
    return grid


@pytest.fixture
def waits(monkeypatch):
    monkeypatch.setattr(download, "time", SimpleNamespace(sleep=(waits := []).append))
    return waits


@pytest.fixture
def services(bundled, waits, monkeypatch, tmp_path):
    monkeypatch.setenv("COTHROM_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "*")
    features = [
        {
            "type": "Feature",
            "geometry": square(600_000 + unit["x"], 700_000 + unit["y"]),
            "properties": {
                "ED_GUID": unit["unit_id"].upper(),
                "ED_ENGLISH": unit["name"].upper(),
                "COUNTY_ENGLISH": "FINGAL" if unit["county"] == "Dublin" else "WESTMEATH",
            },
        }
        for unit in bundled.units.reverse().iter_rows(named=True)
    ]
    counts = dict(bundled.units.select("unit_id", "population").rows())
    with serving(Services(features, counts)) as running:
        yield running


def fetched(services, boundaries=(HUB, LAYER), counts=CSV, **options):
    return fetch.fetch_official_data(
        boundaries_urls=[services.address + path for path in boundaries],
        counts_url=counts and services.address + counts,
        **{"attempts": 3} | options,
    )


@pytest.mark.parametrize(("boundaries", "counts"), [(HUB, CSV), (LAYER, JSON_STAT)])
def test_the_cache_holds_what_the_services_sent(services, bundled, boundaries, counts):
    assert cached_boundaries_path() is None
    official = fetched(services, [boundaries], counts)
    assert (official.divisions, official.population) == (20, bundled.population)
    assert official.differences.is_empty() and official.notes == ()
    stored = gpd.read_file(cached_boundaries_path())
    assert list(stored["unit_id"]) == list(bundled.unit_ids)
    assert list(stored["population"]) == bundled.units["population"].to_list()
    assert list(stored.bounds["minx"] - 600_000) == bundled.units["x"].to_list()
    assert services.requests.count(LAYER) == (4 if boundaries == LAYER else 0)


@pytest.mark.parametrize(
    ("crs", "declared"),
    [(4326, None), (2157, "EPSG:2157"), (3857, "urn:ogc:def:crs:EPSG::3857"), (2157, "EPSG:4326")],
)
def test_coordinates_end_in_irish_metres(services, crs, declared):
    frame = gpd.GeoDataFrame.from_features(services.features, crs=2157)
    services.features = frame.to_crs(crs).to_geo_dict()["features"]
    if declared:
        services.collection["crs"] = {"type": "name", "properties": {"name": declared}}
    stored = gpd.read_file(fetched(services).path)
    assert stored.crs == 2157
    assert stored.total_bounds == pytest.approx(frame.total_bounds, abs=0.01)


def test_passing_failures_are_retried_with_longer_waits(services, bundled, waits):
    services.faults[HUB] = [reply(PENDING, 202), reply(PENDING), reply(b"", 429, Retry_After=9)]
    services.faults[FILE] = [reply(b'{"feat', Content_Length=900), reply(b"<html>Sorry</html>")]
    services.faults[CSV] = [reply(b"", 503), reply(b""), reply(services.csv()[:2500])]
    official = fetched(services, attempts=6)
    assert waits == [1, 2, 9, 8, 16, 1, 2, 4]
    assert (official.population, official.notes) == (bundled.population, ())


def test_the_layer_is_the_fallback_and_its_errors_come_inside_a_200(services, waits):
    services.faults[HUB] = [reply(b"Gone", 404)]
    services.faults[LAYER] = [None, None, reply(BUSY)]
    official = fetched(services)
    assert (official.divisions, waits) == (20, [1])
    assert "/hub failed: HTTP 404" in official.notes[0]


def test_a_short_file_is_passed_over(services):
    services.faults[FILE] = [reply({"features": services.features[:19]})]
    official = fetched(services)
    assert official.divisions == 20
    assert "19 divisions, where 20 are expected" in official.notes[0]


def last_page(services, **changes):
    """The replies to a layer's count and three pages, with the last division changed."""
    page = [*services.features[1:6], services.features[0] | changes]
    return [None, None, None, reply({"features": page})]


@pytest.mark.parametrize(
    ("path", "faults", "message"),
    [
        (LAYER, lambda s: [reply(BUSY)] * 3, "timed out.*attempt 3 of 3"),
        (LAYER, lambda s: [reply({"error": {"code": 499, "message": "Token Required"}})], "Token"),
        (LAYER, lambda s: [reply({"count": 21})], "sent 20 divisions, but says that it has 21"),
        (LAYER, lambda s: last_page(s, properties={"ED_GUID": "U00000"}), "repeats"),
        (LAYER, lambda s: last_page(s, properties={}), "lack ED_GUID"),
        (LAYER, lambda s: last_page(s, geometry=None), "no polygon for U00019"),
        (LAYER, lambda s: last_page(s, geometry={"type": "Polygon"}), "damaged|no polygon"),
        (LAYER, lambda s: last_page(s, geometry=square(0, 0)), "not in Ireland"),
        (CSV, lambda s: [reply(b"NotFound", 404)], "HTTP 404"),
        (CSV, lambda s: [reply({"jsonrpc": "2.0", "error": {"code": -32099}})] * 3, "-32099"),
        (CSV, lambda s: [reply(s.csv().replace(b"u00003", b"other"))] * 3, "u00003 has no row"),
        (CSV, lambda s: [reply(s.json_stat() | {"value": [1]})], "JSON-stat is damaged"),
        (CSV, lambda s: [reply(b"", Content_Length=10**10)], "over the limit"),
    ],
)
def test_a_failed_fetch_leaves_the_cache_as_it_was(services, path, faults, message):
    cached = fetched(services).path
    before = cached.read_bytes()
    services.faults[path] = faults(services)
    with pytest.raises(InputError, match=f"({message}).*The cache is unchanged"):
        fetched(services, [LAYER], overwrite=True)
    assert list(cached.parent.iterdir()) == [cached] and cached.read_bytes() == before


def test_counts_must_add_up_to_the_state(services):
    services.counts = {"IE0": 5} | services.counts
    with pytest.raises(InputError, match="but the State has 5"):
        fetched(services)
    assert cached_boundaries_path() is None
    assert fetched(services, counts=None).population is None


def test_differences_are_reported_and_the_cache_is_kept_until_asked(services, bundled):
    people = services.counts["u00002"]
    services.counts |= {"u00002": people + 1, "NEW": services.counts.pop("u00019")}
    services.features[0]["properties"] |= {"ED_GUID": "NEW", "ED_ENGLISH": "Newtown"}
    services.features[1]["properties"]["ED_ENGLISH"] = "Renamed"
    addresses = ["--boundaries-url", services.address + HUB, "--counts-url", services.address + CSV]
    first = run_cli("data", "fetch", *addresses, "--json")
    assert [tuple(row.values()) for row in first.json["differences"]] == [
        ("NEW", "Newtown", "division", "absent", "present"),
        ("u00002", "Square 2", "population", str(people), str(people + 1)),
        ("u00018", "Square 18", "name", "Square 18", "Renamed"),
        ("u00019", "Square 19", "division", "present", "absent"),
    ]
    assert "Downloading the counts" in first.err
    services.requests.clear()
    again = run_cli("data", "fetch", *addresses)
    assert (again.status, services.requests) == (0, [])
    assert "bundled dataset: 4" in again.out and "--overwrite" in again.out

    cached_boundaries_path().write_bytes(b"damaged")
    assert "is damaged" in run_cli("data", "fetch", *addresses).err
    assert run_cli("data", "fetch", *addresses, "--overwrite").status == 0


def test_maps_and_builds_use_the_cache(services, bundled):
    assert Boundaries.of(bundled).polygons() is None
    path = fetched(services).path
    assert list(Boundaries.of(bundled).polygons().area) == [1e6] * 20
    built = build_dataset(path)
    figures = ("unit_id", "county", "population", "area_m2")
    assert built.units.select(figures).equals(bundled.units.select(figures))
    assert built.edges.equals(bundled.edges)
