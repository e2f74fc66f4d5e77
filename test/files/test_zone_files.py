import json
import zipfile
from pathlib import Path

import pytest
from pyproj import Transformer

from support.shared_data import shared_data_folder
from uav_scheduler.cli.main import main
from uav_scheduler.files.zones import load_zones
from uav_scheduler.model.errors import InputError
from uav_scheduler.model.mission import Mission

RING = [[136.96, 37.04], [136.97, 37.04], [136.97, 37.05], [136.96, 37.05], [136.96, 37.04]]
HOLE = [[136.963, 37.043], [136.965, 37.043], [136.964, 37.046], [136.963, 37.043]]
POINT = {"type": "Point", "coordinates": [136.95, 37.03]}
POLYGON = {"type": "Polygon", "coordinates": [RING, HOLE]}
TWO = {"type": "MultiPolygon", "coordinates": [[RING], [HOLE]]}


def geojson(*features, **extra):
    items = [{"type": "Feature", "geometry": shape, "properties": own} for shape, own in features]
    return json.dumps({"type": "FeatureCollection", "features": items} | extra)


def kml_ring(ring):
    text = "\n".join(f"{lon}, {lat},0" for lon, lat in ring)
    return f"<LinearRing><coordinates>{text}</coordinates></LinearRing>"


KML = f"""<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Folder>
<Placemark><name>火災</name><MultiGeometry>
<Point><coordinates>136.965,37.045</coordinates></Point>
<Polygon><outerBoundaryIs>{kml_ring(RING)}</outerBoundaryIs>
<innerBoundaryIs>{kml_ring(HOLE)}</innerBoundaryIs></Polygon></MultiGeometry></Placemark>
<Placemark><name>area</name><ExtendedData><Data name="Radius (m)"><value>5000 m</value></Data>
<Data name="inclusion"><value>yes</value></Data></ExtendedData>
<Point><coordinates>136.95,37.03</coordinates></Point></Placemark>
</Folder></Document></kml>"""
GEOJSON = geojson(
    (POLYGON, {"name": "火災"}), (POINT, {"NAME": "area", "radius_m": 5000, "inclusion": True})
)


@pytest.fixture
def load(tmp_path):
    def loaded(text, encoding="utf-8"):
        (tmp_path / "zones").write_text(text, encoding)
        return load_zones(tmp_path / "zones")

    return loaded


def corners(ring):
    return [[corner.lon, corner.lat] for corner in ring]


def test_geojson_gives_polygons_with_holes_and_circles(load):
    fire, area = load(GEOJSON)
    assert (fire.id, fire.inclusion, corners(fire.polygon)) == ("火災", False, RING[:-1])
    assert list(map(corners, fire.holes)) == [HOLE[:-1]]
    assert (area.id, area.inclusion, area.radius_m, area.centre.lat) == ("area", True, 5000, 37.03)


def test_kml_kmz_and_other_encodings_give_the_same_zones(load, tmp_path):
    with zipfile.ZipFile(tmp_path / "zones.kmz", "w") as archive:
        archive.writestr("doc.kml", KML)
    assert load(KML) == load(KML, encoding="utf-16") == load(GEOJSON)
    assert load_zones(tmp_path / "zones.kmz") == load(GEOJSON)


def test_projected_geojson_lands_in_the_same_place(load):
    to_plane = Transformer.from_crs("OGC:CRS84", "EPSG:6675", always_xy=True).transform
    shape = {"type": "Polygon", "coordinates": [[to_plane(*spot) for spot in RING]]}
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::6675"}}
    (zone,) = load(geojson((shape, {}), crs=crs))
    assert corners(zone.polygon) == [pytest.approx(spot, abs=1e-7) for spot in RING[:-1]]


def test_every_part_becomes_a_zone_with_an_id_of_its_own(load):
    loop = {"type": "LineString", "coordinates": RING}
    zones = load(geojson((TWO, {"name": "a"}), (loop, {"name": "a"}), (POLYGON, None)))
    assert [zone.id for zone in zones] == ["a", "a (2)", "a (3)", "zones-3"]


def test_a_margin_is_read_as_people_write_it(load):
    zones = load(geojson((POLYGON, {"margin_m": "80,5"}), (POLYGON, {"margin": 5})))
    assert [zone.margin_m for zone in zones] == [80.5, 5]


@pytest.mark.parametrize("format_", ["geojson", "kml"])
def test_zones_go_from_a_file_into_a_plan_and_back(tmp_path, format_):
    home, there = {"lat": 37.035, "lon": 136.955}, {"lat": 37.052, "lon": 136.972}
    mission = {
        "bases": [{"id": "home", "position": home}],
        "uavs": [{"id": "hawk", "position": home, "speed_mps": 10, "range_m": 20_000}],
        "tasks": [{"id": "t", "position": there}],
    }
    source, zones, plan, out = (str(tmp_path / name) for name in ("m.json", "z", "p.json", "map"))
    Path(source).write_text(json.dumps(mission))
    Path(zones).write_text(GEOJSON, "utf-8")
    assert main(["plan", source, "--no-fly", zones, "--no-fly-margin", "30", "--out", plan]) == 0
    assert main(["check", source, plan, "--no-fly", zones, "--no-fly-margin", "30"]) == 0
    assert main(["check", source, plan, "--no-fly", zones, "--no-fly-margin", "35"]) == 1
    assert main(["export", plan, "--format", format_, "--out", out]) == 0
    fire, area = load_zones(out)
    assert (fire.id, fire.margin_m, len(fire.polygon), len(fire.holes)) == ("火災", 30, 4, 1)
    assert (area.inclusion, area.radius_m) == (True, 5000)
    assert (area.centre.lon, area.centre.lat) == pytest.approx((136.95, 37.03), abs=1e-6)


def test_a_qgroundcontrol_fence_keeps_its_kinds():
    path = shared_data_folder() / "ground-control/px4/multicopter_mission_geofence_avoid.plan"
    inner, fence, circle = Mission(no_fly=load_zones(path)).no_fly
    assert [zone.inclusion for zone in (inner, fence, circle)] == [False, True, False]
    assert (inner.polygon[0].lat, inner.polygon[0].lon) == (47.3991036, 8.5368519)
    assert circle.radius_m == pytest.approx(111.05, abs=0.01)


def test_the_one_polygon_of_an_early_fence_is_to_stay_inside(load):
    fence = {"version": 1, "polygon": [spot[::-1] for spot in RING]}
    (zone,) = load(json.dumps({"fileType": "Plan", "geoFence": fence}))
    assert (zone.inclusion, corners(zone.polygon)) == (True, RING[:-1])


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "is empty"),
        ("lat,lon\n1,2", "is not GeoJSON, KML"),
        ("[]", "neither GeoJSON nor"),
        (geojson(), "holds no zones"),
        (geojson((None, {})), "feature 1: has no shape"),
        (geojson((POLYGON, {}), (POINT, {})), "feature 2: is a point with no `radius_m`"),
        (geojson((POINT, {"radius": "1,250"})), "'1,250' is no length"),
        (geojson((POINT, {"radius": "2 km"})), "'2 km' is no length"),
        (geojson((POLYGON, {"margin": -5})), "'-5' is no length"),
        (geojson((POLYGON, {"inclusion": "maybe"})), "write true or false"),
        (geojson((TWO, {"inclusion": True})), "inclusion zone in 2 parts"),
        (geojson(({"type": "LineString", "coordinates": RING[:3]}, {})), "open line"),
        (geojson(({"type": "Polygon", "coordinates": RING}, {})), "check the brackets"),
        (geojson(({"type": "Polygon", "coordinates": [RING[:2]]}, {})), "2 of the 3"),
        (geojson(({"type": "Point", "coordinates": [37, 137]}, {})), "check their order"),
        (KML.replace("136.95,", "east,"), "placemark 2: 'east,37.03' is no position"),
        ('{"fileType": "Plan", "geoFence": {"polygons": []}}', "with no fence"),
        ('{"geoFence": {"circles": [{"circle": {}}]}}', "fence circle 1: needs `inclusion`"),
    ],
)
def test_what_cannot_be_used_is_refused_with_its_place(load, text, complaint):
    with pytest.raises(InputError, match="zones") as refusal:
        load(text)
    assert complaint in str(refusal.value)
