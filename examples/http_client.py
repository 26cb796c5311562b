"""Drives a hierx server from Python, with the standard library alone.

    hierx serve city.osm.pbf --activity grid.csv --column population
    python3 http_client.py http://127.0.0.1:8080 [places.csv]

It maps access to the server's first activity, or to the first column of counts in places.csv. Then
it closes the road at the best-placed node and reports who loses. It writes access.csv and
change.png. If the server has a token, put it in the environment variable HIERX_TOKEN.
"""

import csv
import json
import os
import sys
from pathlib import Path
from urllib.error import HTTPError, URLError
from urllib.parse import urlencode
from urllib.request import ProxyHandler, Request, build_opener


class Hierx:
    def __init__(self, url, token=None):
        self.url = url.rstrip("/") + "/v1/"
        self.headers = {"Authorization": f"Bearer {token}"} if token else {}
        # A proxy set for the internet cannot reach a server on this machine.
        self.opener = build_opener(ProxyHandler({}))

    def fetch(self, path, body=None, content_type="application/json", **query):
        """The bytes of a reply. A refusal is raised with the server's own sentence."""
        headers = {**self.headers, "Content-Type": content_type}
        request = Request(f"{self.url}{path}?{urlencode(query)}", body, headers)
        try:
            with self.opener.open(request) as reply:
                return reply.read()
        except HTTPError as refusal:
            raise RuntimeError(json.load(refusal)["error"]["message"]) from None

    def get(self, path, **query):
        return json.loads(self.fetch(path, **query))

    def upload(self, path):
        """An activity for each column of counts in a CSV file."""
        reply = json.loads(self.fetch("activities", path.read_bytes(), "text/csv", name=path.name))
        warn(reply)
        return reply["activities"]

    def compute(self, route, **settings):
        """Starts a job at "fields" or "scenarios", and follows it to its field."""
        job = json.loads(self.fetch(route, json.dumps(settings).encode(), **{"async": "true"}))
        while job["status"] in ("queued", "running"):
            print(job.get("progress", {}).get("stage", job["status"]), file=sys.stderr)
            job = self.get(f"jobs/{job['id']}", wait=2)
        if job["status"] != "done":
            raise RuntimeError(job.get("error", {}).get("message", "The job was cancelled."))
        warn(job["field"])
        return job["field"]


def warn(reply):
    for warning in reply["warnings"]:
        print("warning:", warning, file=sys.stderr)


def main(url, places=None):
    server = Hierx(url, os.environ.get("HIERX_TOKEN"))
    model = server.get("model")
    activities = server.upload(Path(places)) if places else model["activities"]
    if not activities:
        raise RuntimeError("The server has no activity; name a CSV file of places after its URL.")
    settings = {"activity": activities[0]["id"], "decay": "exponential:scale=600"}

    field = server.compute("fields", **settings)
    print(f"{field['title']} at {model['nodes']} nodes: {field['formula']}")
    print(f"Measured RMSE: {field['error']['rmse']:.2%}")
    Path("access.csv").write_bytes(server.fetch(f"fields/{field['id']}/values.csv"))

    # The table has the id, two coordinates and the value.
    with open("access.csv", newline="", encoding="utf-8-sig") as table:
        node, x, y, value = max(list(csv.reader(table))[1:], key=lambda row: float(row[3]))
    print(f"Best placed: node {node}, with {float(value):.6g}")

    road = server.get(f"fields/{field['id']}/point", x=x, y=y)["edge"]
    closure = [{"action": "close", "edge": road["edge"]}]
    scenario = server.compute("scenarios", changes=closure, **settings)
    losers = scenario["impact"]["losers"]["nodes"]
    print(f"Closing the road from {road['from']} to {road['to']} lowers access at {losers} nodes")
    Path("change.png").write_bytes(server.fetch(f"fields/{scenario['id']}/map.png"))


if __name__ == "__main__":
    if not 2 <= len(sys.argv) <= 3:
        sys.exit(__doc__)
    try:
        main(*sys.argv[1:])
    except URLError as failure:
        sys.exit(f"error: {sys.argv[1]} does not answer ({failure.reason}).")
    except (RuntimeError, OSError) as failure:
        sys.exit(f"error: {failure}")
