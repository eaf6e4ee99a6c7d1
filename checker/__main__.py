"""Exit 0: the answer is right and proved.

Exit 1: it is wrong or only a claim. Exit 2: a file is unreadable.
"""

import json
import sys

from .answer import MALFORMED, check
from .network import Wrong


def main(names: list[str]) -> int:
    if len(names) != 2:
        print("usage: python3 -m checker INSTANCE.json ANSWER.json", file=sys.stderr)
        return 2
    try:
        documents = []
        for name in names:
            with open(name, encoding="utf-8") as file:
                documents.append(json.load(file))
        name = names[0]  # `check` turns any fault of the answer into `Wrong`
        print(check(*documents))
    except Wrong as reason:
        print(f"rejected: {reason}")
        return 1
    except (OSError, RecursionError, *MALFORMED) as error:
        print(f"cannot read {name}: {error!r}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
