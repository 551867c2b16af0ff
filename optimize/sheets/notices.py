"""Whatever is guessed about a file is said, on stderr."""

import sys


def notice(message: str) -> None:
    print(f"lotproof: {message}", file=sys.stderr)
