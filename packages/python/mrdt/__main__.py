"""`python -m mrdt ARGS`, and the script `mrdt` that the package installs, run the `mrdt` command."""
import os
import signal
import sys

from ._program import find_program

_BAD_USAGE = 2


def main() -> int:
    """Replaces this process with the command. Returns a status only if that cannot be done."""
    try:
        _become_the_command(sys.argv[1:])
    except FileNotFoundError as error:
        print(error, file=sys.stderr)
    return _BAD_USAGE


def _become_the_command(args: list[str]) -> None:
    program = find_program()
    for number in (signal.SIGPIPE, signal.SIGXFSZ):  # Python ignores these, and the command would inherit that
        signal.signal(number, signal.SIG_DFL)
    try:
        os.execve(program.path, ["mrdt", *args], program.environment())
    except OSError as problem:
        raise program.error_for(problem) from None


if __name__ == "__main__":
    sys.exit(main())
