"""How soon Rung is ready, shows a message, and finds one."""

import base64
import os
import random
import re
import socket
import time
from datetime import datetime, timezone

from harness import HOST, Rung, Sipp, percentile
from throughput import MESSAGES_A_CALL, PHONE, call_from_sipp, warm

SIP_EVENT = re.compile(rb'\{"type":"sip","seq":(\d+),"time":"([^"Z]+)Z"')


def open_events(rung):
    client = socket.create_connection((HOST, rung.http))
    key = base64.b64encode(os.urandom(16)).decode()
    client.sendall((f"GET /api/events HTTP/1.1\r\nHost: {HOST}:{rung.http}\r\nUpgrade: websocket\r\n"
                    f"Connection: Upgrade\r\nSec-WebSocket-Key: {key}\r\nSec-WebSocket-Version: 13\r\n\r\n").encode())
    if b" 101 " not in client.recv(4096):
        raise OSError("The event socket did not open.")
    return client


def delays_ms(rung, rate, seconds):
    """From each message's time at the SIP socket to its arrival here. Reading is kept apart from parsing."""
    chunks = []
    with open_events(rung) as client, Sipp.calling(rung.sip, rate, int(rate * seconds)) as uac:
        client.settimeout(2)
        try:
            while chunk := client.recv(1 << 20):
                chunks.append((time.time(), chunk))
        except TimeoutError:
            uac.finish()
    delays, tail = {}, b""
    for arrived, chunk in chunks:
        for seq, sent in SIP_EVENT.findall(tail + chunk):
            at = datetime.fromisoformat(sent.decode()).replace(tzinfo=timezone.utc).timestamp()
            delays.setdefault(seq, (arrived - at) * 1000)
        tail = (tail + chunk)[-80:]
    return list(delays.values())


def live(scale):
    rate, seconds = 500, 30 * scale
    with Rung(*PHONE) as rung, open_events(rung):
        warm(rung)
        delays_ms(rung, rate, 10)
        delays = delays_ms(rung, rate, seconds)
    p99 = percentile(delays, 0.99)
    yield (f"Wire to WebSocket at {rate} calls a second, a second client stalled",
           p99 < 20 and len(delays) >= rate * seconds * MESSAGES_A_CALL,
           f"{len(delays):,} messages: p50 {percentile(delays, 0.5):.1f} ms, p99 {p99:.1f} ms, "
           f"most {max(delays):.0f} ms", "")


def timed_ms(rung, *paths):
    began = time.perf_counter()
    for path in paths:
        rung.fetch("/api" + path)
    return (time.perf_counter() - began) * 1000


def queries(scale):
    draw = random.Random(1)
    with Rung(*PHONE) as rung:
        for size in (int(100_000 * scale), int(1_000_000 * scale)):
            while (missing := size - rung.stored()) > 0:
                call_from_sipp(rung.sip, 2500, (missing // MESSAGES_A_CALL + 2) / 2500)
            flows = [rung.api(f"/messages?limit=1&after={draw.randrange(size)}")["items"][0]["flow"]
                     for _ in range(100)]
            # Pages from anywhere, since Rung remembers the findings of the page that it listed last.
            listing = [timed_ms(rung, f"/flows?after={draw.randrange(1000, size)}") for _ in range(120)][20:]
            opening = [timed_ms(rung, f"/flows/{flow}", f"/messages?flow={flow}") for flow in flows]
            yield (f"{size:,} stored messages", max(percentile(listing, 0.95), percentile(opening, 0.95)) < 50,
                   "; ".join(f"{what} p50 {percentile(times, 0.5):.0f} ms, p95 {percentile(times, 0.95):.0f} ms"
                             for what, times in (("listing 100 flows", listing), ("opening one", opening))), "")


def start(scale):
    times = []
    for _ in range(5):
        with Rung(first=("/api/phones/alice/register", "POST")) as rung:
            times.append(time.monotonic() - rung.began)
            time.sleep(3 * scale)
            resident, heap = rung.resident_mb(), rung.live_heap_mb()
    yield ("`java -jar` to the first registered phone", max(times) < 5,
           f"{min(times):.1f} to {max(times):.1f} s in {len(times)} starts; idle {resident:.0f} MB resident, "
           f"{heap:.0f} MB of heap", "")
