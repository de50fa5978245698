"""A slow link on loopback, as a process of its own, so that a waiting client cannot stall it.

usage: python -m benchmarks.relay SERVER_PORT

It prints its port. Then each line "MBIT_PER_SECOND DELAY_SECONDS" on its input sets the link, with
a rate of inf for no limit, and is answered with the bytes sent to the client so far.
"""

import queue
import socket
import sys
import threading
import time
from dataclasses import dataclass

PACKET = 8192


@dataclass
class Link:
    mbits: float = float("inf")
    delay: float = 0
    to_client: int = 0


def carry(link: Link, source: socket.socket, sink: socket.socket, *, counted: bool) -> None:
    in_flight: queue.Queue[tuple[float, bytes]] = queue.Queue(1024)

    def deliver() -> None:
        while True:
            due, packet = in_flight.get()
            time.sleep(max(0, due - time.monotonic()))
            if not packet:
                sink.shutdown(socket.SHUT_WR)
                return
            if counted:
                link.to_client += len(packet)
            sink.sendall(packet)

    threading.Thread(target=deliver, daemon=True).start()
    busy_until, packet = 0.0, b"?"
    while packet:
        packet = source.recv(PACKET)
        busy_until = max(busy_until, time.monotonic()) + 8e-6 * len(packet) / link.mbits
        in_flight.put((busy_until + link.delay, packet))


def connect(link: Link, listener: socket.socket, server_port: int) -> None:
    with listener:
        client = listener.accept()[0]
    server = socket.create_connection(("127.0.0.1", server_port))
    for end in client, server:
        end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    threading.Thread(target=lambda: carry(link, client, server, counted=False), daemon=True).start()
    carry(link, server, client, counted=True)


def main() -> None:
    link, listener = Link(), socket.create_server(("127.0.0.1", 0))
    print(listener.getsockname()[1], flush=True)
    threading.Thread(target=connect, args=(link, listener, int(sys.argv[1])), daemon=True).start()
    for line in sys.stdin:
        link.mbits, link.delay = map(float, line.split())
        print(link.to_client, flush=True)


if __name__ == "__main__":
    main()
