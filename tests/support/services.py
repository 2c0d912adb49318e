"""A stand-in on loopback for ArcGIS Hub, an ArcGIS layer and PxStat, with their ways of failing."""

import json
import threading
from collections import defaultdict
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

HUB, FILE, LAYER, CSV, JSON_STAT = "/hub", "/file", "/FeatureServer/5/query", "/CSV", "/JSON-stat"
PAGE_LIMIT = 7
"""A layer sends no more than its own limit, however many are asked for."""


def reply(body, status=200, **headers):
    content = body if isinstance(body, bytes) else json.dumps(body).encode()
    return status, {name.replace("_", "-"): value for name, value in headers.items()}, content


def square(x, y, side=1000):
    ring = [[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]]
    return {"type": "Polygon", "coordinates": [ring]}


class Services:
    """Serves `features` and `counts`. `faults[path]` are sent first; None lets a request pass."""

    def __init__(self, features, counts):
        self.features, self.counts = features, counts
        self.collection = {"type": "FeatureCollection"}
        self.faults = defaultdict(list)
        self.requests = []
        self.address = None

    def answer(self, path, query):
        self.requests.append(path)
        if self.faults[path] and (fault := self.faults[path].pop(0)):
            return fault
        if path == HUB:
            return reply(b"", 302, Location=FILE)
        if path == FILE:
            return reply(self.collection | {"features": self.features})
        if path == LAYER:
            return reply(self._layer(query))
        if path in (CSV, JSON_STAT):
            return reply(self.csv() if path == CSV else self.json_stat())
        return reply(b"NotFound", 404)

    def _layer(self, query):
        if query.get("where") != "1=1":
            return {"error": {"code": 400, "message": "Invalid query parameters.", "details": []}}
        if query.get("returnCountOnly") == "true":
            return {"count": len(self.features)}
        order, start = query["orderByFields"], int(query["resultOffset"])
        ordered = sorted(self.features, key=lambda feature: feature["properties"][order])
        end = start + min(PAGE_LIMIT, int(query["resultRecordCount"]))
        more = {"properties": {"exceededTransferLimit": True}} if end < len(ordered) else {}
        return self.collection | more | {"features": ordered[start:end]}

    def _cells(self):
        places = {"IE0": sum(self.counts.values())} | self.counts
        for statistic in ("F1060C01", "F1060C02"):
            for sex, divisor in (("1", 2), ("-", 1), ("2", 3)):
                for place, count in places.items():
                    yield statistic, sex, place, count // divisor if "01" in statistic else 0.5

    def csv(self):
        rows = [
            ("STATISTIC", "Statistic Label", "TLIST(A1)", "CensusYear", "C02199V02655", "Sex",
             "C04167V04938", "Electoral Divisions", "UNIT", "VALUE"),
            *((statistic, "Population", 2022, 2022, sex, "Sex", place, "A, B", "Number", value)
              for statistic, sex, place, value in self._cells()),
        ]  # fmt: skip
        lines = (",".join(f'"{cell}"' for cell in row) for row in rows)
        return "\r\n".join(lines).encode("utf-8-sig")

    def json_stat(self):
        indexes = {
            "STATISTIC": ["F1060C01", "F1060C02"],
            "TLIST(A1)": ["2022"],
            "C02199V02655": {"-": 1, "2": 2, "1": 0},
            "C04167V04938": list({"IE0": 0} | self.counts),
        }
        return {
            "class": "dataset",
            "version": "2.0",
            "id": list(indexes),
            "size": list(map(len, indexes.values())),
            "dimension": {name: {"category": {"index": index}} for name, index in indexes.items()},
            "value": [value for *_, value in self._cells()],
        }


@contextmanager
def serving(services):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            parts = urlsplit(self.path)
            status, headers, content = services.answer(parts.path, dict(parse_qsl(parts.query)))
            self.send_response(status)
            for name, value in ({"Content-Length": len(content)} | headers).items():
                self.send_header(name, str(value))
            self.end_headers()
            self.wfile.write(content)

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        services.address = f"http://127.0.0.1:{server.server_port}"
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        try:
            yield services
        finally:
            server.shutdown()
            thread.join()
