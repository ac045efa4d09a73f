"""Run every benchmark, one after another. `python -m benchmarks.NAME --help` shows how to run one alone.

The open shops and the traffic tables are other people's data, so those two run only with --data.
"""

import subprocess
import sys

from benchmarks.harness import arguments

ALONE = ("suite", "hard", "scale", "paper", "studies")
WITH_DATA = ("open_shop", "traffic")


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--data", metavar="FOLDER", help="holds the folders openshop and traffic")
    parser.add_argument("--only", choices=ALONE + WITH_DATA, nargs="+", default=ALONE + WITH_DATA)
    options = parser.parse_args()
    failed = False
    for name in options.only:
        print(f"\n## {name}", flush=True)
        if name in WITH_DATA and options.data is None:
            print("\nSkipped: it needs --data.")
            continue
        data = ["--data", options.data] if name in WITH_DATA else []
        failed |= bool(subprocess.run([sys.executable, "-m", f"benchmarks.{name}", *data], check=False).returncode)
    sys.exit(failed)


main()
