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
from contextlib import suppress
from dataclasses import dataclass, field

PACKET = 8192


@dataclass
class Link:
    """All connections share its rate in each direction."""

    mbits: float = float("inf")
    delay: float = 0
    to_client: int = 0
    busy_until: dict[bool, float] = field(default_factory=dict)
    lock: threading.Lock = field(default_factory=threading.Lock)

    def arrival(self, size: int, *, to_client: bool) -> float:
        with self.lock:
            start = max(self.busy_until.get(to_client, 0), time.monotonic())
            self.busy_until[to_client] = start + 8e-6 * size / self.mbits
            return self.busy_until[to_client] + self.delay


def carry(link: Link, source: socket.socket, sink: socket.socket, *, to_client: bool) -> None:
    in_flight: queue.Queue[tuple[float, bytes]] = queue.Queue(1024)

    def deliver() -> None:
        packet = b"?"
        while packet:
            due, packet = in_flight.get()
            time.sleep(max(0, due - time.monotonic()))
            with link.lock:
                link.to_client += len(packet) if to_client else 0
            with suppress(OSError):
                sink.sendall(packet) if packet else sink.shutdown(socket.SHUT_WR)

    threading.Thread(target=deliver, daemon=True).start()
    packet = b"?"
    while packet:
        try:
            packet = source.recv(PACKET)
        except OSError:
            packet = b""
        in_flight.put((link.arrival(len(packet), to_client=to_client), packet))


def connect(link: Link, client: socket.socket, server_port: int) -> None:
    time.sleep(2 * link.delay)  # the handshake's round trip
    server = socket.create_connection(("127.0.0.1", server_port))
    for end in client, server:
        end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    threading.Thread(
        target=lambda: carry(link, client, server, to_client=False), daemon=True
    ).start()
    carry(link, server, client, to_client=True)


def accept(link: Link, listener: socket.socket, server_port: int) -> None:
    while True:
        client = listener.accept()[0]
        threading.Thread(target=connect, args=(link, client, server_port), daemon=True).start()


def main() -> None:
    link, listener = Link(), socket.create_server(("127.0.0.1", 0))
    print(listener.getsockname()[1], flush=True)
    threading.Thread(target=accept, args=(link, listener, int(sys.argv[1])), daemon=True).start()
    for line in sys.stdin:
        link.mbits, link.delay = map(float, line.split())
        print(link.to_client, flush=True)


if __name__ == "__main__":
    main()
