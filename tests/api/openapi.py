#!/usr/bin/python3
"""The OpenAPI document is valid, and the daemon's real answers fit its schemas."""

import copy
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import urllib.error
import urllib.request
from typing import Any, Optional

import jsonschema

SOURCE = os.environ["LINELIGHT_SOURCE"]
D = "/v1/datasets/{name}"
TRACKS = b"id,lon,lat,kind\na,0,0,p\na,20,10,p\na,,,p\na,21,11,p\nb,0,10,q\nb,20,0,q\n"
SERIES = b"id,date,value\na,2024-01-01,1\na,2024-02-01,5\nb,2024-01-01,5\nb,2024-02-01,1\n"
VALIDATE = """
require('@apidevtools/swagger-parser')
  .validate(JSON.parse(require('fs').readFileSync(0, 'utf8')), { resolve: { external: false } })
  .catch((error) => { console.error(error.message); process.exit(3); });
"""

# Method, path, dataset, query, body and status.
CALLS: list[tuple[str, str, str, str, Optional[bytes], int]] = [
    ("put", D, "tracks", "group=kind&keep=all&grid=80x40", TRACKS, 201),
    ("put", D, "series", "y_scale=log&grid=80x40", SERIES, 201),
    ("put", D, "series", "grid=80x40", SERIES, 200),
    ("put", D, "series", "", b"no lines here", 422),
    ("post", D + "/points", "live", "retain=52w&grid=80x40", SERIES, 201),
    ("post", D + "/points", "live", "", SERIES + b"c,2024-03-01,\n", 200),
    ("get", D, "tracks", "", None, 200),
    ("get", D, "absent", "", None, 404),
    ("get", "/v1/datasets", "", "", None, 200),
    ("get", "/v1/colormaps", "", "", None, 200),
    ("get", D + "/render.png", "tracks", "mu=7", None, 400),
    ("get", D + "/ranking", "series", "", None, 200),
    ("get", D + "/ranking", "tracks", "clusters=group", None, 200),
    ("get", D + "/line", "tracks", "id=a", None, 200),
    ("get", D + "/line", "series", "id=a", None, 200),
    ("get", D + "/line", "series", "id=a&rank_by=anomaly", None, 200),
    ("get", D + "/ranking", "tracks", "rank_by=length&group_by=kind", None, 200),
    ("get", D + "/anomalies", "tracks", "clusters=group", None, 200),
    ("get", D + "/anomalies", "series", "", None, 200),
    ("get", D + "/histogram", "tracks", "of=kind", None, 200),
    ("get", D + "/histogram", "tracks", "of=points", None, 200),
    ("get", D + "/histogram", "series", "of=time&from=2024-01-15", None, 200),
    ("get", D + "/similar", "tracks", "id=a", None, 200),
    ("get", D + "/pick", "tracks", "x=10&y=5&sigma=1", None, 200),
    ("get", D + "/pick", "tracks", "x=10&y=1&z=9", None, 200),
    ("get", D + "/clusters", "tracks", "clusters=group", None, 200),
    ("get", D + "/clusters", "series", "clusters=2", None, 200),
    ("get", D + "/distortion", "series", "phi=auto", None, 200),
    ("get", D + "/legend.json", "series", "", None, 200),
    ("get", D + "/legend.json", "series", "scale=eq_hist&clusters=2", None, 200),
    ("get", D + "/legend.json", "tracks", "z=3&scale=log&clusters=group", None, 200),
    ("get", D + "/tilejson.json", "tracks", "", None, 200),
]
failures = 0


def report(name: str, problem: str) -> None:
    global failures
    failures += bool(problem)
    print(f"not ok {name}\n# {problem}" if problem else f"ok {name}")


def request(method: str, url: str, body: Optional[bytes]) -> tuple[int, str, Any]:
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        answer = opener.open(urllib.request.Request(url, body, method=method.upper()))
    except urllib.error.HTTPError as error:
        answer = error
    with answer:
        return answer.status, answer.headers.get_content_type(), json.load(answer)


def standard_validator(document: Any) -> "subprocess.CompletedProcess[str]":
    return subprocess.run(["node", "--input-type=commonjs", "-e", VALIDATE], cwd=f"{SOURCE}/tests",
                          input=json.dumps(document), text=True, capture_output=True)


def check_validity(document: Any) -> None:
    name = "the document passes swagger-parser, and a broken copy does not"
    if not shutil.which("node") or not os.path.isdir(f"{SOURCE}/tests/node_modules"):
        print(f"ok {name} # SKIP lacks node-modules")
        return
    broken = copy.deepcopy(document)
    broken["components"]["parameters"]["mu"]["in"] = "nowhere"
    whole = standard_validator(document)
    report(name, whole.stderr or "it failed" if whole.returncode else
           "" if standard_validator(broken).returncode == 3 else "the broken copy passed")


def closed(schema: Any) -> Any:
    """A copy that refuses members it does not name, so that none goes undocumented."""
    if isinstance(schema, list):
        return [closed(item) for item in schema]
    if not isinstance(schema, dict):
        return schema
    result = {key: closed(value) for key, value in schema.items()}
    if result.get("type") == "object" and "properties" in result:
        result["additionalProperties"] = False
    return result


def misfit(document: Any, schema: Any, value: Any) -> str:
    whole = closed({**schema, "components": document["components"]})
    jsonschema.Draft202012Validator.check_schema(whole)
    errors = jsonschema.Draft202012Validator(whole).iter_errors(value)
    return "; ".join(f"{list(error.path)}: {error.message}" for error in errors)


def check_answers(document: Any, base: str) -> None:
    for method, path, dataset, query, body, expected in CALLS:
        url = f"{path.format(name=dataset)}?{query}"
        status, media, value = request(method, base + url, body)
        responses = document["paths"][path][method]["responses"]
        response = responses.get(str(status), document["components"]["responses"]["Problem"])
        report(f"{method.upper()} {url} fits its schema",
               misfit(document, response["content"][media]["schema"], value)
               if status == expected else f"{status}: {value}")
    tried = {(method, path) for method, path, *_ in CALLS}
    report("every operation with a schema was tried", ", ".join(
        path for path, operations in document["paths"].items()
        for method, operation in operations.items()
        if "/schemas/" in json.dumps(operation["responses"]) and (method, path) not in tried))


def check_defaults(document: Any) -> None:
    schemas = [parameter["schema"] for parameter in document["components"]["parameters"].values()]
    report("each default fits its own schema", "".join(
        misfit(document, schema, schema["default"]) for schema in schemas if "default" in schema))


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        command = [os.environ["LINELIGHT"], "serve", "--listen", "127.0.0.1:0", "--quiet"]
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as daemon:
            try:
                assert daemon.stdout
                base = re.findall(r"http://[\d.:]+", daemon.stdout.readline())[0]
                document = request("get", base + "/openapi.json", None)[2]
                check_validity(document)
                check_defaults(document)
                check_answers(document, base)
            finally:
                daemon.terminate()
    return 1 if failures or daemon.returncode else 0


if __name__ == "__main__":
    sys.exit(main())
