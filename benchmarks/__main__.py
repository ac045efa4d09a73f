"""Run every benchmark, one after another. `python -m benchmarks.NAME --help` shows how to run one alone.

The open shops, the traffic tables and the unsplit instances are other people's data, and run only with --data.
"""

import subprocess
import sys

from benchmarks.harness import arguments

ALONE = ("suite", "hard", "hardware", "deadlines", "ablation", "scale", "plan", "paper", "live", "studies")
MORE_WITH_DATA = ("streams", "tuning", "unsplit")
ONLY_WITH_DATA = ("open_shop", "traffic")


def main() -> None:
    names = ALONE + MORE_WITH_DATA + ONLY_WITH_DATA
    parser = arguments(__doc__)
    parser.add_argument("--data", metavar="FOLDER", help="holds the folders openshop, traffic and unsplit")
    parser.add_argument("--only", choices=names, nargs="+", default=names)
    options = parser.parse_args()
    failed = False
    for name in options.only:
        print(f"\n## {name}", flush=True)
        if name in ONLY_WITH_DATA and options.data is None:
            print("\nSkipped: it needs --data.")
            continue
        data = [] if name in ALONE or options.data is None else ["--data", options.data]
        failed |= bool(subprocess.run([sys.executable, "-m", f"benchmarks.{name}", *data], check=False).returncode)
    sys.exit(failed)


main()
