"""Runs a command, and prints its exit status, seconds and peak MiB.

A child's peak memory counts from its parent's, so this is a process of its own that imports next to nothing.
"""

import os
import sys
import time

if __name__ == "__main__":
    began = time.perf_counter()
    silent = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
    _, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ, file_actions=silent), 0)
    mebibyte = 2**20 if sys.platform == "darwin" else 2**10
    print(os.waitstatus_to_exitcode(status), time.perf_counter() - began, usage.ru_maxrss / mebibyte)
