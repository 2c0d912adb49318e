"""Prefer boundaries that follow a physical feature.

The line here is a rough sketch of the Lee valley, for illustration. For real work, pass a file of
surveyed lines: `Problem(features="rivers.gpkg")`.
"""

import geopandas as gpd
from shapely import LineString

import cothrom

valley = LineString([(-9.32, 51.84), (-8.96, 51.87), (-8.66, 51.90), (-8.35, 51.90)])
lines = gpd.GeoDataFrame({"name": ["Lee"], "weight": [1.0]}, geometry=[valley], crs="EPSG:4326")

problem = cothrom.Problem(counties="Cork", features=lines)
study = cothrom.pareto(
    problem, objectives=["feature_edges", "cut_edges"], limits={"max_variance": "5%"}, effort=0.3
)
print("Enacted:", cothrom.score("enacted", problem).scores["feature_edges"])
print(study.front.select("plan_id", "feature_edges", "cut_edges", "max_variance"))
