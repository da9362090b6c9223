"""An STM32F405 in Renode, with the server in its flash."""

import os
import select
import subprocess
import time
import tty
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
RENODE = ROOT / "target/renode"
SERVER = ROOT / "firmware-example/target/thumbv7em-none-eabihf/release/server"
STORE, STORE_BYTES = 0x0804_0000, 768 * 1024
# Long enough for anything on a busy machine. It only keeps a failing test from hanging.
PATIENCE = 90


def read_until(descriptor, is_whole, patience=PATIENCE):
    text, deadline = "", time.monotonic() + patience
    while not is_whole(text):
        if not select.select([descriptor], [], [], max(deadline - time.monotonic(), 0))[0]:
            raise TimeoutError(text[-2000:])
        more = os.read(descriptor, 4096)
        assert more, f"Renode has ended: {text[-2000:]}"
        text += more.decode(errors="replace")
    return text


def address_of(symbol):
    table = subprocess.check_output(["arm-none-eabi-nm", "--demangle", SERVER], text=True)
    (address,) = [line.split()[0] for line in table.splitlines() if line.endswith(symbol)]
    return int(address, 16) & ~1


class Machine:
    def __init__(self, folder):
        self.device, self.commands = folder / "client", 0
        (folder / "blank").write_bytes(b"\xff" * STORE_BYTES)
        script = f"""
            logLevel 3
            mach create
            machine LoadPlatformDescription @{Path(__file__).with_name("board.repl")}
            emulation CreateUartPtyTerminal "to_client" "{self.device}" true
            emulation CreateUartPtyTerminal "to_console" "{folder / "console"}" true
            connector Connect client to_client
            connector Connect console to_console
            sysbus LoadBinary @{folder / "blank"} {STORE:#x}
            sysbus LoadELF @{SERVER}
            macro reset "cpu VectorTableOffset 0x08000000"
            runMacro $reset
            start
        """
        (folder / "start.resc").write_text("\n".join(line.strip() for line in script.splitlines()))
        # The monitor is on standard input, since its socket would listen on every address.
        self.process = subprocess.Popen(
            [RENODE / "bin/renode", "--console", "--disable-gui", "--plain", folder / "start.resc"],
            env={
                **os.environ,
                "CONDA_PREFIX": str(RENODE),
                "DOTNET_ROOT": str(RENODE / "lib/dotnet"),
                "DOTNET_SYSTEM_GLOBALIZATION_INVARIANT": "1",
                "XDG_CONFIG_HOME": str(folder),
            },
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        self.monitor("cpu IsHalted")
        self.console = os.open(folder / "console", os.O_RDWR | os.O_NOCTTY)
        tty.setraw(self.console)

    def close(self):
        os.close(self.console)
        self.process.kill()
        self.process.communicate()

    def monitor(self, command):
        self.commands += 1
        self.process.stdin.write(f'{command}\npython "print 7000000 + {self.commands}"\n'.encode())
        self.process.stdin.flush()
        said = read_until(self.process.stdout.fileno(), lambda text: str(7000000 + self.commands) in text)
        assert "error" not in said.lower(), said
        return said

    def send(self, line):
        os.write(self.console, f"{line}\r\n".encode())

    def ask(self, line, patience=PATIENCE):
        self.send(line)
        return read_until(
            self.console,
            lambda text: text.endswith("ok\r\n") or ("error: " in text and text.endswith("\n")),
            patience,
        )

    def status_after_reset(self):
        """Bytes that come while the board is starting are lost."""
        for _ in range(PATIENCE):
            try:
                if "last reset" in (status := self.ask("\x15status", patience=1)):
                    return status
            except TimeoutError:
                pass
        raise TimeoutError("the board does not start")
