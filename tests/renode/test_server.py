"""The ELF that is flashed, with the flash controller, the watchdog and the clock that QEMU lacks."""

import json
import subprocess
import tempfile
import unittest
from pathlib import Path

from machine import ROOT, Machine, address_of

SEARCH = ["--iterations", "60", "--population", "2", "--format", "json"]
BRANCH_TO_ITSELF, UNDEFINED, PUSH_AND_BRANCH_BACK = 0xE7FE, 0xDE00, 0xE7FD_B4FF
MPU_CONTROL, MPU_BASE, MPU_SIZE = 0xE000_ED94, 0xE000_ED9C, 0xE000_EDA0
DAY = {
    "depot": {"x": 0, "y": 0, "loading_minutes": 20},
    "stations": [
        {"id": f"S{n}", "x": 7 * n, "y": n * n % 11, "order": {"diesel": 3000}} for n in range(1, 7)
    ],
    "trucks": [{"id": "t", "count": 3, "compartments": [9000], "max_trips": 2, "shift": ["06:00", "16:00"]}],
}


class Server(unittest.TestCase):
    """Renode is slow to start, so one board goes through all of this."""

    @classmethod
    def setUpClass(cls):
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        (cls.folder / "day.json").write_text(json.dumps(DAY))
        cls.board = Machine(cls.folder)
        cls.addClassCleanup(cls.board.close)

    def tankroute(self, *arguments):
        command = [ROOT / "target/debug/tankroute", *arguments]
        return json.loads(subprocess.check_output(command, cwd=self.folder))

    def setUp(self):
        self.board.status_after_reset()
        self.device = ["--device", self.board.device]
        self.plan = self.tankroute("solve", "day.json", *SEARCH, *self.device, "--keep", "--replace")
        self.obey("time 06:10")
        self.obey("cancel S2")

    def obey(self, line):
        reply = self.board.ask(line)
        self.assertTrue(reply.endswith("ok\r\n"), reply)
        return reply

    def assert_recovers(self, cause):
        status = self.board.status_after_reset()
        for phrase in [f"last reset: {cause}", "clock: 06:1", "due: 5", "cancel S2"]:
            self.assertIn(phrase, status)
        self.assertIn(" 0 unserved", self.obey("replan"))

    def crash(self, instructions):
        """Puts two instructions at the start of `help`, which nothing else here calls, and types that."""
        address = address_of(">::help")
        self.board.monitor(
            f"pause; sysbus WriteDoubleWord {address:#x} {instructions:#x}; cpu ClearTranslationCache; start"
        )
        self.board.send("help")
        return address

    def test_a_kept_day_is_replanned_as_on_the_desktop(self):
        desk = self.tankroute("solve", "day.json", *SEARCH, "-o", "desk.day")
        self.assertEqual(self.plan["routes"], desk["routes"])
        for line in ["down t#1", "time 06:10", "replan"]:
            self.obey(line)
        desk = self.tankroute(
            "replan", "desk.day", "--now", "06:10", "--cancel", "S2", "--down", "t#1", *SEARCH
        )
        self.assertEqual(self.tankroute("fetch", *self.device, "--format", "json")["routes"], desk["routes"])

    def test_a_reset_in_the_middle_of_a_write_leaves_the_day_before_it(self):
        write = address_of("NorFlash>::write")
        count = "import sys; sys.writes = getattr(sys, 'writes', 0) + 1"
        hook = f"{count}; sys.writes == 20 and machine.RequestReset()"
        self.board.monitor(f'cpu AddHook {write:#x} "{hook}"')
        self.board.send("replan")
        status = self.board.status_after_reset()
        self.board.monitor(f"cpu RemoveHooksAt {write:#x}")
        self.assertIn("events since the last replan: 1", status)
        self.obey("time 06:10")
        self.assertIn("applied: cancel S2", self.obey("replan"))

    def test_the_watchdog_ends_a_hang(self):
        self.crash(BRANCH_TO_ITSELF)
        # Renode has no flag for this reset.
        self.assert_recovers("")

    def test_a_hard_fault_is_reported_with_its_address(self):
        self.assert_recovers(f"HardFault at {self.crash(UNDEFINED):#010x}")

    def test_a_stack_overflow_is_reported(self):
        # The chip's bus faults below the stack, and Renode's does not. Its MPU stands in for that.
        for register, value in [(MPU_BASE, 0x0FFF_0010), (MPU_SIZE, 15 << 1 | 1), (MPU_CONTROL, 0b101)]:
            self.board.monitor(f"sysbus WriteDoubleWord {register:#x} {value:#x}")
        self.crash(PUSH_AND_BRANCH_BACK)
        self.assert_recovers("HardFault, from a stack overflow")
