"""python -m wavelane.gnpy NETWORK REQUESTS EQUIPMENT -o INSTANCE"""

import argparse
import sys
import warnings
from pathlib import Path

from ..errors import Doubt, InputError, Note
from . import load


def parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m wavelane.gnpy",
        description="Ask GNPy about each link, and write an instance whose modes and links carry "
        "its signal quality.",
    )
    add = parser.add_argument
    add("network", help="GNPy's network, as JSON or as a workbook")
    add("requests", help="its requests")
    add("equipment", help="its equipment")
    add("-o", "--output", required=True, metavar="INSTANCE", help="the instance to write")
    add("--margin", type=float, metavar="DB", help="keep so much above what GNPy asks for")
    add("--keep-spacing", action="store_true", help="give each request just the spacing it names")
    add("--sim-params", metavar="FILE", help="as for GNPy; a Raman fiber needs it")
    add("--extra-equipment", nargs="+", default=[], metavar="FILE", help="as for GNPy")
    add("--extra-config", nargs="+", default=[], metavar="FILE", help="as for GNPy")
    add("--strict", action="store_true", help="make a warning an error")
    return parser


def check_output(given: argparse.Namespace) -> None:
    output = Path(given.output)
    inputs = [given.network, given.requests, given.equipment, given.sim_params]
    for name in filter(None, inputs + given.extra_equipment + given.extra_config):
        if output.exists() and Path(name).exists() and output.samefile(name):
            raise InputError(f"{output}: it is an input, and would be lost. Give -o another name.")


def main() -> int:
    given = parser().parse_args()
    try:
        check_output(given)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", Doubt)
            warnings.simplefilter("always", Note)
            instance = load(
                given.network,
                given.requests,
                given.equipment,
                margin=given.margin,
                keep_spacing=given.keep_spacing,
                sim_params=given.sim_params,
                extra_equipment=given.extra_equipment,
                extra_config=given.extra_config,
            )
        for note in (own.message for own in caught if own.category is Note):
            print(f"note: {note}", file=sys.stderr)
        doubts = [str(own.message) for own in caught if own.category is Doubt]
        for doubt in doubts:
            print(f"warning: {doubt}", file=sys.stderr)
        if doubts and given.strict:
            raise InputError("--strict: there are warnings. Settle them, or leave --strict out.")
        instance.save(given.output)
    except (InputError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    written = instance.to_dict()
    items = len(written["lightpaths"]) + len(written.get("demands", []))
    print(
        f"Wrote {given.output}: {len(written['links'])} links, "
        f"{len(written.get('modes', []))} modes, {items} requests"
    )
    return 0


if __name__ == "__main__":
    sys.exit(main())
