"""One table row for a finished target: lines.py TARGET COVERAGE.json LOG"""

import json
import re
import sys
from pathlib import Path

#: For each target, a pattern for the source files that it is meant to cover.
OWN_FILES = {
    "tables": r"wavelane-io/src/(encoding|table/(?!plan/|workbook|write))",
    "workbooks": r"wavelane-io/src/(table/workbook|gnpy/workbook|table/plan/overviews)",
    "gml": r"wavelane-io/src/graph/(gml|mod|links|lines|bundles|lengths|attributes)",
    "sndlib": r"wavelane-io/src/graph/sndlib",
    "edge_lists": r"wavelane-io/src/graph/edge_list",
    "xml": r"wavelane-io/src/graph/(xml|graphml|net2plan)",
    "json": r"wavelane-io/src/(json|graph/node_link)",
    "gnpy": r"wavelane-io/src/gnpy/(?!workbook|export)",
    "plans": r"wavelane-io/src/(answer|table/plan/(read|find|rows|entries|claims))",
    "verify": r"wavelane/src/verify/",
}


def main(target: str, coverage: Path, log: Path) -> None:
    sources = json.loads(coverage.read_text())["data"][0]["files"]
    own = [
        source["summary"]["lines"]
        for source in sources
        if re.search(OWN_FILES[target], source["filename"])
    ]
    covered, lines = sum(file["covered"] for file in own), sum(file["count"] for file in own)
    figures = {
        name: int(figure) for name, figure in re.findall(r"stat::(\w+): +(\d+)", log.read_text())
    }
    inputs, memory = figures["number_of_executed_units"], figures["peak_rss_mb"]
    print(f"| `{target}` | {inputs:,} | {covered / lines:.0%} of {lines:,} | {memory} |")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3]))
