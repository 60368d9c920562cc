"""usage: listening.py SOCKET ADAPTER COMMAND... Runs the command, while each connection gets a new adapter process."""
import socket
import subprocess
import sys
import threading


def serve():
    while True:
        with listener.accept()[0] as connection:
            subprocess.Popen("exec " + sys.argv[2], shell=True, stdin=connection, stdout=connection)


listener = socket.create_server(sys.argv[1], family=socket.AF_UNIX)
threading.Thread(target=serve, daemon=True).start()
sys.exit(subprocess.run(sys.argv[3:]).returncode)
