"""Relays one connection to a port of this machine, and prints its own port.

Each line "BYTES_PER_SECOND DELAY_SECONDS" on its input sets the link, and is echoed. It is a
process of its own because a client that waits for its server holds Python's lock.
"""

import asyncio
import math
import sys

link = {"rate": math.inf, "delay": 0.0}


async def forward(reader, writer):
    loop, idle_at, last = asyncio.get_running_loop(), 0.0, None

    async def deliver(packet, due, earlier):
        await asyncio.sleep(due - loop.time())
        if earlier:
            await earlier
        writer.write(packet)

    while packet := await reader.read(1 << 16):
        idle_at = max(idle_at, loop.time()) + len(packet) / link["rate"]
        last = asyncio.create_task(deliver(packet, idle_at + link["delay"], last))
    if last:
        await last
    writer.close()


async def relay(from_client, to_client):
    from_server, to_server = await asyncio.open_connection("127.0.0.1", int(sys.argv[1]))
    await asyncio.gather(forward(from_client, to_server), forward(from_server, to_client))


async def main():
    listener = await asyncio.start_server(relay, "127.0.0.1", 0)
    print(listener.sockets[0].getsockname()[1], flush=True)
    while line := await asyncio.to_thread(sys.stdin.readline):
        link["rate"], link["delay"] = map(float, line.split())
        print(line, end="", flush=True)


asyncio.run(main())
