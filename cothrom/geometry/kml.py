"""Reads KML's placemarks. GDAL would do it, but follows links to other files and addresses."""

import re
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser

import geopandas as gpd
import pandas as pd
import shapely

from cothrom.errors import InputError
from cothrom.geometry.json_maps import choose_layer, polygon_of
from cothrom.geometry.projection import ASSUMED, DEGREES


class _WithoutEntities(TreeBuilder):
    def doctype(self, *_: object) -> None:
        raise ValueError("it declares a document type, which KML does not have")


def read_kml(content: bytes, source: str, layer: str | None) -> gpd.GeoDataFrame:
    """`layer` chooses a folder. Markers are left out where there are lines or polygons."""
    try:
        parser = XMLParser(target=_WithoutEntities())
        parser.feed(re.sub(rb"\A(\xef\xbb\xbf)?\s+", b"", content))
        top = parser.close()
        if layer is not None:
            folders = {_text(item, "name"): item for item in top.iterfind(".//{*}Folder")}
            top = folders[choose_layer(list(folders), layer, source)] if folders else top
        marks = [(_attributes(mark), _shape(mark)) for mark in top.iterfind(".//{*}Placemark")]
    except InputError:
        raise
    except (ParseError, ValueError, LookupError, shapely.errors.ShapelyError) as error:
        raise InputError(
            f"{source} is damaged, or is not KML ({error}). Export it again."
        ) from None
    drawn = [(attributes, shape) for attributes, shape in marks if shape is not None]
    if not drawn:
        raise InputError(
            f"{source} holds no polygons or lines. If it links to a map, export the map itself."
        )
    table = pd.DataFrame([attributes for attributes, _ in drawn], dtype=object)
    frame = gpd.GeoDataFrame(table, geometry=[shape for _, shape in drawn], crs=DEGREES)
    if markers := len(marks) - len(drawn):
        frame.attrs[ASSUMED] = [f"Placemarks without a polygon or line were left out: {markers:,}."]
    return frame


def _text(parent: Element, tag: str) -> str:
    return parent.findtext("{*}" + tag, "").strip()


def _attributes(mark: Element) -> dict[str, str]:
    attributes = {tag: _text(mark, tag) for tag in ("name", "description")}
    attributes |= {it.get("name", ""): _text(it, "value") for it in mark.iterfind(".//{*}Data")}
    attributes |= {it.get("name", ""): it.text or "" for it in mark.iterfind(".//{*}SimpleData")}
    return {title: text for title, text in attributes.items() if text and title != "geometry"}


def _shape(mark: Element) -> shapely.Geometry | None:
    polygons = [
        polygon_of(_paths(item, "outerBoundaryIs")[:1] + _paths(item, "innerBoundaryIs"))
        for item in mark.iterfind(".//{*}Polygon")
    ]
    if polygons:
        return shapely.MultiPolygon(polygons)
    lines = _paths(mark, "LineString")
    return shapely.MultiLineString(lines) if lines else None


def _paths(parent: Element, tag: str) -> list[list[list[float]]]:
    texts = (item.text or "" for item in parent.iterfind(f".//{{*}}{tag}//{{*}}coordinates"))
    return [
        [list(map(float, point.split(",")[:2])) for point in re.sub(r", +", ",", text).split()]
        for text in texts
    ]
