"""The time of `lotproof check` on all bundled papers, with nothing cached, and how much of it the cores share."""

import os
import subprocess
import sys
import tempfile
import time


def timed(*arguments: str) -> tuple[float, float]:
    """Seconds by the clock, and of processor time."""
    with tempfile.TemporaryDirectory() as folder:
        start, used = time.perf_counter(), sum(os.times()[2:4])
        command = [sys.executable, "-m", "lotproof", "check", *arguments]
        subprocess.run(
            command, cwd=folder, env=os.environ | {"LOTPROOF_CACHE": folder}, capture_output=True, check=True
        )
        return time.perf_counter() - start, sum(os.times()[2:4]) - used


def main() -> None:
    print("| command | by the clock, s | processor time, s | cores in use |\n| --- | ---: | ---: | ---: |")
    for arguments in ((), ("--report", "audit.html")):
        clock, processor = timed(*arguments)
        command = " ".join(["lotproof check", *arguments])
        print(f"| `{command}` | {clock:.1f} | {processor:.1f} | {processor / clock:.2f} |")


if __name__ == "__main__":
    main()
