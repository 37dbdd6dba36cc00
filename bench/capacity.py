"""What Rung holds at once, and for how long."""

import random
import socket
import time
import uuid
from concurrent.futures import ThreadPoolExecutor

from harness import HOST, Kamailio, Rung, Sipp, wait_until
from throughput import PHONE, call_from_sipp, unrecorded, warm


def calls(scale):
    count = int(50_000 * scale)
    with Rung(*PHONE) as rung:
        warm(rung)
        with Sipp.calling(rung.sip, 2500, count, "-d", int(count / 2.5) + 10_000) as uac:
            wait_until(lambda: rung.metric("rung_calls_active") >= count, count / 2500 + 9, every=0.5)
            active, heap = int(rung.metric("rung_calls_active")), rung.live_heap_mb()
            _, bad = uac.finish()
    yield (f"{count:,} established calls", active >= count and not bad,
           f"{active:,} held in {heap:.0f} MB of heap; {bad} failed", "")


def phones(scale):
    count, expires = int(10_000 * scale), 60
    with Kamailio() as kamailio, Rung() as rung:
        def register(number):
            rung.api(f"/phones/p{number}", "PUT",
                     {"address": f"sip:p{number}@{HOST}:{kamailio.port}", "password": kamailio.password})
            return rung.api(f"/phones/p{number}/register", "POST", {"expires": expires})["registration"]["expires"]

        with ThreadPoolExecutor(32) as pool:
            granted = max(pool.map(register, range(count)))
        stored, fewest, ends = rung.stored(), count, time.monotonic() + granted + 5
        while time.monotonic() < ends:
            fewest = min(fewest, int(rung.metric(r'rung_registrations\{state="registered"')))
            time.sleep(1)
        refreshes, heap = (rung.stored() - stored) // 4, rung.live_heap_mb()
    yield (f"{count:,} phones registered at Kamailio", fewest == count and refreshes >= count,
           f"never fewer than {fewest:,} through {refreshes:,} refreshes in {granted + 5} s; {heap:.0f} MB of heap", "")


def soak(scale):
    """The store is limited to 512 MB, so that retention is at work for most of the run."""
    rate, seconds, samples = 1000, 600 * scale, []
    with Rung(*PHONE, "--rung.trace.max-size=512MB") as rung:
        with Sipp.calling(rung.sip, rate, int(rate * seconds)) as uac:
            began = time.monotonic()
            for share in (0.39, 0.69, 0.99):
                time.sleep(began + share * seconds - time.monotonic())
                samples.append((rung.live_heap_mb(), rung.threads(), rung.file_mb()))
            _, bad = uac.finish()
        lost = unrecorded(rung)
    heap, threads, size = (" / ".join(f"{value:.0f}" for value in series) for series in zip(*samples))
    level = all(last <= first * 1.1 + 2 for first, last in zip(samples[0], samples[-1]))
    yield (f"{seconds / 60:g} minutes at {rate:,} calls a second", level and not bad and not lost,
           f"at 40, 70 and 100% of the run: heap {heap} MB, threads {threads}, file {size} MB of 512; "
           f"{bad} failed, {lost} messages not stored", "")


def junk_datagrams(count):
    """Random bytes, and an INVITE cut short or with bytes changed. Rung is bound to loopback, so no reply can leave."""
    draw = random.Random(1)
    for number in range(count):
        invite = bytearray((f"INVITE sip:nobody@{HOST} SIP/2.0\r\nVia: SIP/2.0/UDP {HOST};rport;branch=z9hG4bK{number}"
                            f"\r\nFrom: <sip:junk@{HOST}>;tag=1\r\nTo: <sip:nobody@{HOST}>\r\nCall-ID: {number}\r\n"
                            f"CSeq: 1 INVITE\r\nContact: <sip:junk@{HOST}>\r\nContent-Length: 0\r\n\r\n").encode())
        kind = number % 3
        if kind == 0:
            yield draw.randbytes(60_000 if number % 300 == 0 else draw.randint(3, 1400))
        elif kind == 1:
            yield invite[:draw.randint(1, len(invite))]
        else:
            for _ in range(draw.randint(1, 8)):
                invite[draw.randrange(len(invite))] = draw.randrange(256)
            yield invite


def options_status(rung):
    """Sends one OPTIONS and returns the response, if any."""
    with socket.socket(type=socket.SOCK_DGRAM) as udp:
        udp.connect((HOST, rung.sip))
        udp.settimeout(1)
        key = uuid.uuid4().hex
        udp.send((f"OPTIONS sip:bench@{HOST} SIP/2.0\r\nVia: SIP/2.0/UDP {HOST};rport;branch=z9hG4bK{key}\r\n"
                  f"From: <sip:probe@{HOST}>;tag=1\r\nTo: <sip:bench@{HOST}>\r\nCall-ID: {key}\r\n"
                  "CSeq: 1 OPTIONS\r\nContent-Length: 0\r\n\r\n").encode())
        try:
            return udp.recv(4096).decode()
        except TimeoutError:
            return ""


def junk(scale):
    count = int(100_000 * scale)
    with Rung(*PHONE, jvm=["-Xmx256m"]) as rung, socket.socket(type=socket.SOCK_DGRAM) as udp:
        udp.bind((HOST, 0))
        began = time.monotonic()
        for number, datagram in enumerate(junk_datagrams(count)):
            udp.sendto(datagram, (HOST, rung.sip))
            if number % 1000 == 999:
                # Waiting for a reply keeps the kernel from dropping the junk before Rung has to face it.
                options_status(rung)
        took = time.monotonic() - began
        wait_until(lambda: options_status(rung).startswith("SIP/2.0 200"), 10)
        good, _, _ = call_from_sipp(rung.sip, 1, 1)
        arrived, heap = int(rung.metric(r'rung_messages_total\{.*direction="in"')), rung.live_heap_mb()
    yield (f"{count:,} junk datagrams, 256 MB heap", good == 1 and arrived >= count,
           f"sent in {took:.0f} s, {arrived:,} messages recorded; the next call "
           f"{'completed' if good else 'FAILED'}; {heap:.0f} MB of heap", "")
