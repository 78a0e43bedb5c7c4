"""The peers' side of bench/support/python.ts: a line of JSON in, a line of JSON out."""

import json
import sys
from importlib.metadata import version

from threadpoolctl import threadpool_info


def serve(package, prepare):
    """`prepare` turns the job into a function for each setting, which runs the job once."""
    runs = prepare(json.loads(sys.stdin.readline()))
    kernels = sorted({pool.get("architecture") or pool["internal_api"] for pool in threadpool_info()})
    about = f"{package} {version(package)}, numpy {version('numpy')}, BLAS kernel {'/'.join(kernels)}"
    print(json.dumps({"about": about, "settings": list(runs)}), flush=True)
    for line in sys.stdin:
        print(json.dumps(runs[json.loads(line)]()), flush=True)
