"""Every heavy request at once, with SIP traffic, under a 256 MB heap."""

import collections
import contextlib
import http.client
import json
import random
import socket
import struct
import threading
import time
import uuid
from concurrent.futures import ProcessPoolExecutor

from capacity import options_status
from harness import HOST, Rung, Sipp, percentile, wait_until
from throughput import PHONE, call_from_sipp

# Text that is long, text that has many headers, and text that JSON must escape.
PADDINGS = ("X-Pad: " + "x" * 60_000 + "\r\n", "a:b\r\n" * 12_000, "X-Pad: " + "\x01" * 60_000 + "\r\n")
CONNECTIONS_A_SECOND = 300
LARGE_JSON = (json.dumps({"to": "x" * 1_000_000}).encode(), b'{"headers": [' + b"{}," * 340_000 + b"{}]}")


def request(method, user, call_id, cseq=1, extra="", transport="UDP"):
    """Rung is bound to loopback and answers to the source, so no reply can leave."""
    return (f"{method} sip:{user}@{HOST} SIP/2.0\r\nVia: SIP/2.0/{transport} {HOST};rport;"
            f"branch=z9hG4bK{uuid.uuid4().hex}\r\nFrom: <sip:heavy@{HOST}>;tag=1\r\nTo: <sip:{user}@{HOST}>\r\n"
            f"Call-ID: {call_id}\r\nCSeq: {cseq} {method}\r\nContact: <sip:heavy@{HOST}:9>\r\n{extra}"
            "Content-Length: 0\r\n\r\n").encode()


def wav(rate, channels):
    size = (20 << 20) - 44
    return (b"RIFF" + struct.pack("<I", size + 36) + b"WAVEfmt "
            + struct.pack("<IHHIIHH", 16, 1, channels, rate, rate * 2 * channels, 2 * channels, 16)
            + b"data" + struct.pack("<I", size) + bytes(size))


def probe(port, seconds):
    """Returns how long each health check took. It runs in a process of its own, where no other thread delays it."""
    times, end = [], time.monotonic() + seconds
    while (began := time.monotonic()) < end:
        with contextlib.closing(http.client.HTTPConnection(HOST, port, timeout=30)) as connection:
            connection.request("GET", "/actuator/health/liveness")
            up = connection.getresponse().status == 200
        times.append(time.monotonic() - began if up else float("inf"))
        time.sleep(0.1)
    return times


class Mix:
    """The kinds of work, each of which runs again and again on threads of its own until the time is up."""

    def __init__(self, rung):
        self.rung = rung
        self.answers = collections.Counter()
        self.wrong = collections.Counter()
        self.flows = []
        self.wavs = (wav(8000, 1), wav(48000, 2))
        self.over = threading.Event()

    def ask(self, path, method="GET", body=None, also=()):
        """Returns the body of a 2xx. Notes what is neither that, a clear 413 or 503, nor a status in `also`."""
        route = f"{method} {path.split('?')[0].rpartition('/')[2][:12]}"
        try:
            with contextlib.closing(http.client.HTTPConnection(HOST, self.rung.http, timeout=90)) as connection:
                connection.request(method, path, body)
                response = connection.getresponse()
                status, text = response.status, response.read()
        except (OSError, http.client.HTTPException) as error:
            self.wrong[f"{route}: {type(error).__name__}"] += 1
            return None
        self.answers[status] += 1
        if status >= 300 and not (status in (413, 503, *also) and b'"detail"' in text):
            self.wrong[f"{route}: {status}"] += 1
        if status == 503:
            self.over.wait(0.2)
        return text if status < 300 else None

    @contextlib.contextmanager
    def sockets(self, port, count, first):
        """Holds connections that have sent something and read nothing. They are opened at a steady rate."""
        with contextlib.ExitStack() as held:
            for number in range(count):
                with contextlib.suppress(OSError):
                    connection = held.enter_context(socket.socket())
                    connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
                    connection.settimeout(2)
                    connection.connect((HOST, port))
                    connection.sendall(first(number))
                if self.over.wait(1 / CONNECTIONS_A_SECOND):
                    break
            yield

    def fill(self, count):
        with socket.socket(type=socket.SOCK_DGRAM) as udp:
            udp.connect((HOST, self.rung.sip))
            udp.settimeout(5)
            for flow in range(count):
                for cseq in range(1, 46):
                    udp.send(request("OPTIONS", "bench", f"large-{flow}", cseq, PADDINGS[flow % 3]))
                    udp.recv(65_536)
        self.rung.stored()
        self.flows = [flow["id"] for flow in self.rung.api(f"/flows?q=large-&limit={count}")["items"]]

    def lists(self):
        self.ask(random.choice(("/api/flows?q=large-", "/api/flows?limit=1000", "/api/messages?limit=1000",
                                "/api/messages?last=1000", "/api/calls?limit=1000", "/api/phones?limit=1000",
                                f"/api/flows/{random.choice(self.flows)}")), also=[404])

    def exports(self):
        file = random.choice(("ladder.svg", "ladder.txt", "ladder.mmd", "capture.pcap"))
        first, *others = random.sample(self.flows, min(19, len(self.flows)))
        self.ask(f"/api/flows/{first}/{file}?messages=true&mask=true&with={','.join(others)}", also=[404])

    def plays(self):
        if call := self.ask("/api/phones/alice/invite", "POST", '{"to": "echo", "record": true}', also=[502, 504]):
            path = f"/api/calls/{json.loads(call)['id']}"
            self.ask(path + "/play?async=true", "POST", random.choice(self.wavs), also=[409])
            self.over.wait(3)
            self.ask(path + "/recording.wav", also=[404])
            self.ask(path + "/bye", "POST", also=[409, 502, 504])
        else:
            self.over.wait(1)

    def bodies(self):
        self.ask("/api/parse", "POST", request("OPTIONS", "x", "x", extra="a:b\r\n" * 200_000), also=[400])
        self.ask("/api/phones/alice/invite", "POST", random.choice(LARGE_JSON), also=[400])

    def phones(self):
        body = {"address": "sip:p@rung.test", "numbers": [uuid.uuid4().hex * 8 for _ in range(100)]}
        self.ask(f"/api/phones/p{uuid.uuid4().hex}", "PUT", json.dumps(body))
        self.over.wait(0.02)

    def commands(self):
        body = {"method": "MESSAGE", "to": "silent", "body": "x" * 59_000, "timeout": "5s"}
        self.ask("/api/phones/alice/requests?async=true", "POST", json.dumps(body))
        self.over.wait(0.05)

    def waits(self):
        wait = b"GET /api/calls?phone=nobody&wait=1h HTTP/1.1\r\nHost: localhost\r\n\r\n"
        with self.sockets(self.rung.http, 2000, lambda _: wait):
            self.over.wait(15)

    def stalls(self):
        starts = (b"POST /api/parse HTTP/1.1\r\nHost: localhost\r\nContent-Length: 1000000\r\n\r\n" + b"x" * 50_000,
                  b"POST /api/session HTTP/1.1\r\nHost: localhost\r\nContent-Length: 100\r\n\r\n{",
                  b"GET / HTTP/1.1\r\nHo", b"", b"")
        with self.sockets(self.rung.http, 1200, lambda number: starts[number % len(starts)]):
            self.over.wait(15)

    def slow_readers(self):
        starts = (b"GET /api/messages?limit=1000 HTTP/1.1\r\nHost: localhost\r\n\r\n",
                  b"GET /webjars/swagger-ui/swagger-ui-bundle.js HTTP/1.1\r\nHost: localhost\r\n\r\n",
                  b"GET /api/events?after=0 HTTP/1.1\r\nHost: localhost\r\nUpgrade: websocket\r\n"
                  b"Connection: Upgrade\r\nSec-WebSocket-Version: 13\r\n"
                  b"Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n")
        with self.sockets(self.rung.http, 60, lambda number: starts[min(2, number % 6)]):
            self.over.wait(5)
        self.over.wait(5)

    def sip_connections(self):
        unfinished = request("OPTIONS", "bench", "unfinished", extra=PADDINGS[0], transport="TCP")[:-9]
        with self.sockets(self.rung.sip, 500, lambda _: unfinished):
            self.over.wait(5)

    def sip_requests(self):
        with socket.socket(type=socket.SOCK_DGRAM) as udp:
            udp.connect((HOST, self.rung.sip))
            udp.send(request("INVITE", "bob", uuid.uuid4().hex, extra="Expires: 10\r\n" + random.choice(PADDINGS)))
            udp.send(request("OPTIONS", "bench", uuid.uuid4().hex * 1800))
        self.over.wait(0.05)

    def run(self, seconds):
        """Returns how long each health check took."""
        def repeat(work):
            while not self.over.is_set():
                work()

        self.over.clear()
        crews = {self.lists: 6, self.exports: 3, self.plays: 10, self.bodies: 3, self.phones: 1,
                 self.commands: 1, self.waits: 1, self.stalls: 1, self.slow_readers: 1, self.sip_connections: 1,
                 self.sip_requests: 1}
        threads = [threading.Thread(target=repeat, args=[work]) for work, count in crews.items() for _ in range(count)]
        with ProcessPoolExecutor(1) as apart, Sipp.calling(self.rung.sip, 50, int(50 * seconds)):
            health = apart.submit(probe, self.rung.http, seconds)
            for thread in threads:
                thread.start()
            try:
                return health.result()
            finally:
                self.over.set()
                for thread in threads:
                    thread.join()


def heavy(scale):
    seconds = 60 * scale
    with Rung(*PHONE, "--rung.trace.max-size=2GB", jvm=["-Xmx256m"]) as rung:
        mix = Mix(rung)
        mix.fill(max(3, int(100 * scale)))
        cold = mix.run(seconds / 6)
        health = mix.run(seconds)
        # The large transactions linger for 32 s.
        wait_until(lambda: options_status(rung).startswith("SIP/2.0 200"), 40, every=1)
        good, _, _ = call_from_sipp(rung.sip, 1, 1)
        good += rung.api("/phones/alice/invite", "POST", {"to": "echo"})["state"] == "established"
        heap = rung.live_heap_mb()
    results = sum(count for status, count in mix.answers.items() if status not in (413, 503))
    yield (f"Every heavy request at once for {seconds:.0f} s, 256 MB heap",
           good == 2 and not mix.wrong and max(health) < 1,
           f"{results:,} results, {mix.answers[413] + mix.answers[503]:,} refused with 413 or 503, "
           f"{dict(mix.wrong) or 'no other answer'}; {len(health)} health checks, p95 "
           f"{percentile(health, 0.95):.2f} s, slowest {max(health):.2f} s ({max(cold):.2f} s in the warm-up); "
           f"the next calls in and out {'completed' if good == 2 else 'FAILED'}; "
           f"{heap:.0f} MB of heap", "")
