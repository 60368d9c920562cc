"""Importing this before mrdt makes the package take its portable ways, and takes away what only Linux has."""
import fcntl
import importlib
import os
import sys
from unittest import mock

may_fork = False


def refuse_what_macos_lacks(event, args):
    if event in ("open", "os.listdir", "socket.bind") and "/proc" in str(args):
        raise AssertionError(f"macOS has no /proc: {args}")
    if event == "socket.bind" and len(os.fsencode(args[1])) > 103:
        raise AssertionError(f"too long for a socket on macOS: {args[1]}")
    if event == "os.fork" and not may_fork:
        os._exit(99)  # the package would catch an exception while it writes a failure


with mock.patch.object(sys, "platform", "darwin"):
    importlib.import_module("mrdt._system")
vars(os).pop("O_PATH", None)
vars(fcntl).pop("F_SETSIG", None)
sys.addaudithook(refuse_what_macos_lacks)
