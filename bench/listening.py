"""Times the audio socket: from an RTP packet's leaving this script to its sound's coming back. Needs websockets."""

import asyncio
import socket
import struct
import time

import websockets

from harness import HOST

QUIET, LOUD = b"\xff" * 160, (b"\x10" * 4 + b"\x90" * 4) * 20
PACKETS, EVERY = 100, 5


async def speak(rtp, port, sent):
    began = time.monotonic()
    for number in range(PACKETS):
        await asyncio.sleep(began + number * 0.02 - time.monotonic())
        loud = number % EVERY == 1
        if loud:
            sent.append(time.monotonic())
        rtp.sendto(struct.pack("!BBHII", 0x80, 0, number, 160 * number, 1) + (LOUD if loud else QUIET), (HOST, port))


async def listen(client, heard):
    was_loud = False
    async for frame in client:
        if isinstance(frame, bytes):
            loud = max(memoryview(frame).cast("h")) > 4000
            if loud and not was_loud:
                heard.append(time.monotonic())
            was_loud = loud
            if len(heard) == PACKETS // EVERY:
                return


async def flood(url):
    async with websockets.connect(url, close_timeout=0) as client:
        while True:
            await client.send(bytes(16_000))
            await asyncio.sleep(0)


async def one_call(rung):
    """Beside the client that is timed, two flood the call with sound and read nothing."""
    with socket.socket(type=socket.SOCK_DGRAM) as rtp:
        rtp.bind((HOST, 0))
        far = rung.call_from(rtp, "sendrecv")
        url = f"ws://{HOST}:{rung.http}/api/calls/{far['id']}/audio"
        sent, heard = [], []
        async with websockets.connect(url) as client:
            floods = [asyncio.create_task(flood(url)) for _ in range(2)]
            port = int(far["audio"]["local"].rpartition(":")[2])
            await asyncio.wait_for(asyncio.gather(speak(rtp, port, sent), listen(client, heard)), 10)
            rung.api(f"/calls/{far['id']}/bye", "POST")
        for task in floods:
            task.cancel()
        await asyncio.gather(*floods, return_exceptions=True)
    return [1000 * (end - start) for start, end in zip(sent, heard)]


def delays(rung, seconds):
    """In ms, over many short calls. Their packets just miss a tick of the jitter buffer, which is the worst case."""
    found, deadline = [], time.monotonic() + seconds
    while time.monotonic() < deadline:
        found += asyncio.run(one_call(rung))
    return sorted(found)
