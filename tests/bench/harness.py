"""Runs `bench/run` on the debug binary, in a fresh folder."""

import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BINARY = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "debug" / "tankroute"


class BenchTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def bench(self, *arguments, exits=0):
        words = [ROOT / "bench" / "run", *map(str, arguments), "--binary", BINARY]
        environment = os.environ | {"TANKROUTE_PYTHON": sys.executable, "no_proxy": "127.0.0.1"}
        done = subprocess.run(words, cwd=self.folder, env=environment, capture_output=True, text=True)
        self.assertEqual(done.returncode, exits, done.stdout + done.stderr)
        self.assertNotIn("Traceback", done.stderr)
        return done
