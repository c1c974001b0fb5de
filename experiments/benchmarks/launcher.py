"""Run the command in the arguments, and print its seconds and peak resident bytes.

A child's peak memory starts from its parent's, so the parent must be as small as this.
"""

import os
import resource
import subprocess
import sys
import time

if __name__ == "__main__":
    start = time.perf_counter()
    status = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL)
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    print(seconds, peak * (1 if os.uname().sysname == "Darwin" else 1024))
    sys.exit(status)
