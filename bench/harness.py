"""Starts Rung and its peers on loopback for the benchmarks, and reads what they cost. Linux only."""

import csv
import json
import os
import re
import signal
import socket
import subprocess
import sys
import tempfile
import time
import urllib.error
import urllib.request
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
HOST = "127.0.0.1"


def free_port():
    while True:
        with socket.socket() as tcp, socket.socket(type=socket.SOCK_DGRAM) as udp:
            tcp.bind((HOST, 0))
            try:
                udp.bind(tcp.getsockname())
                return tcp.getsockname()[1]
            except OSError:
                continue


def wait_until(condition, seconds, every=0.1):
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(every)
    return True


def percentile(values, share):
    return sorted(values)[min(len(values) - 1, int(len(values) * share))]


class Steal:
    """The share of this virtual machine's time that its host gave to others. A few percent spoil a timing."""

    def __init__(self):
        self.before = self.ticks()

    @staticmethod
    def ticks():
        return [int(field) for field in Path("/proc/stat").read_text().split()[1:9]]

    def __str__(self):
        spent = [now - then for now, then in zip(self.ticks(), self.before)]
        return f"{spent[7] / sum(spent):.0%}"


class Program:
    """A child process with a scratch folder. Both go when the `with` block ends."""

    def __init__(self):
        self.scratch = tempfile.TemporaryDirectory(prefix="rung-bench-")
        self.folder = Path(self.scratch.name)
        self.process = None

    def launch(self, command, **options):
        self.process = subprocess.Popen([str(word) for word in command], cwd=self.folder, stdin=subprocess.DEVNULL,
                                        start_new_session=True, **options)

    def cpu_seconds(self):
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def stop(self):
        if self.process.poll() is None:
            self.process.terminate()
            try:
                self.process.wait(10)
            except subprocess.TimeoutExpired:
                os.killpg(self.process.pid, signal.SIGKILL)
                self.process.wait()

    def __enter__(self):
        return self

    def __exit__(self, *failure):
        self.stop()
        self.scratch.cleanup()


class Rung(Program):
    """The jar, with the JVM options that the image ships. `jvm` adds to them."""

    jar = ROOT / "target/rung.jar"
    extra_jvm = []

    def __init__(self, *settings, jvm=(), first=("/actuator/health/readiness", "GET")):
        """Returns when the request `first` has succeeded."""
        super().__init__()
        self.first = first
        if not self.jar.exists():
            sys.exit(f"{self.jar} is missing: run mvn package first.")
        self.http, self.sip = free_port(), free_port()
        self.opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        self.began = time.monotonic()
        self.launch(["java", f"@{ROOT}/deploy/jvm.options", *self.extra_jvm, *jvm, "-jar", self.jar,
                     f"--server.port={self.http}", "--rung.lab.port=0", f"--rung.sip.address={HOST}",
                     f"--rung.sip.port={self.sip}", f"--rung.dns.server={HOST}:{free_port()}",
                     "--logging.level.rung=warn", *settings], stdout=sys.stderr)
        if not wait_until(self.is_ready, 60, every=0.05):
            self.stop()
            sys.exit("Rung did not get ready.")

    def fetch(self, path, method="GET", body=None, timeout=900):
        data = None if body is None else json.dumps(body).encode()
        request = urllib.request.Request(f"http://{HOST}:{self.http}{path}", data, method=method)
        try:
            with self.opener.open(request, timeout=timeout) as response:
                return response.read().decode()
        except urllib.error.HTTPError as error:
            raise OSError(f"{method} {path} gave {error.code}: {error.read().decode()}") from None

    def api(self, path, method="GET", body=None):
        return json.loads(self.fetch("/api" + path, method, body) or "null")

    def call_from(self, rtp, direction):
        """Has the phone `caller` call `probe`, with its audio at a socket of ours. Returns probe's end of the call."""
        port = rtp.getsockname()[1]
        sdp = (f"v=0\r\no=probe 1 1 IN IP4 {HOST}\r\ns=-\r\nc=IN IP4 {HOST}\r\nt=0 0\r\n"
               f"m=audio {port} RTP/AVP 0\r\na=rtcp:{port}\r\na={direction}\r\n")
        self.api("/phones/caller/invite", "POST", {"to": f"probe@{HOST}:{self.sip}", "audio": "off", "sdp": sdp})
        return self.api("/calls/latest?phone=probe&state=established&wait=5s")

    def is_ready(self):
        if self.process.poll() is not None:
            sys.exit("Rung did not start.")
        try:
            return bool(self.fetch(*self.first))
        except OSError:
            return False

    def metrics(self):
        lines = re.findall(r"^(\w+(?:\{.*\})?) (\S+)$", self.fetch("/actuator/prometheus"), re.M)
        return {name: float(value) for name, value in lines}

    def metric(self, pattern):
        """The sum of the series whose name and labels begin with the pattern."""
        found = [value for name, value in self.metrics().items() if re.match(pattern, name)]
        if not found:
            raise KeyError(pattern)
        return sum(found)

    def stored(self):
        """How many messages were ever stored, once the queue is empty."""
        wait_until(lambda: self.metric("rung_trace_queue") == 0, 30)
        newest = self.api("/messages?last=1")["items"]
        return newest[0]["seq"] if newest else 0

    def live_heap_mb(self):
        """The heap in use after a full collection."""
        subprocess.run(["jcmd", str(self.process.pid), "GC.run"], check=True, stdout=subprocess.DEVNULL)
        return self.metric(r'jvm_memory_used_bytes\{area="heap"') / 2**20

    def resident_mb(self):
        return int(re.search(r"VmRSS:\s+(\d+)", Path(f"/proc/{self.process.pid}/status").read_text())[1]) / 1024

    def dropped(self):
        """The datagrams that the kernel dropped, because the SIP socket's buffer was full."""
        rows = (line.split() for name in ("udp", "udp6") for line in Path(f"/proc/net/{name}").read_text().splitlines())
        return sum(int(row[-1]) for row in rows if row[1].endswith(f":{self.sip:04X}"))

    def threads(self):
        return len(os.listdir(f"/proc/{self.process.pid}/task"))

    def file_mb(self):
        return sum(file.stat().st_size for file in (self.folder / "data").iterdir() if file.is_file()) / 2**20


class Sipp(Program):
    """One of SIPp's built-in scenarios."""

    def __init__(self, scenario, *options):
        super().__init__()
        self.port = free_port()
        self.cpu = None
        self.launch(["sipp", "-sn", scenario, "-i", HOST, "-p", self.port, "-ci", HOST, "-nostdin",
                     "-buff_size", 4 << 20, "-trace_stat", "-stf", "stat.csv", *options],
                    stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        bound = f"0100007F:{self.port:04X} "
        wait_until(lambda: bound in Path("/proc/net/udp").read_text(), 5, every=0.01)

    @classmethod
    def calling(cls, port, rate, count, *options):
        return cls("uac", f"{HOST}:{port}", "-s", "bench", "-r", rate, "-m", count, "-l", count,
                   "-recv_timeout", 40_000, *options)

    def finish(self):
        """Waits for its last call. Returns how many succeeded and failed."""
        _, status, usage = os.wait4(self.process.pid, 0)
        self.process.returncode = os.waitstatus_to_exitcode(status)
        self.cpu = usage.ru_utime + usage.ru_stime
        with open(self.folder / "stat.csv") as file:
            last = list(csv.DictReader(file, delimiter=";"))[-1]
        self.rate = float(last["CallRate(C)"])
        return int(last["SuccessfulCall(C)"]), int(last["FailedCall(C)"])


class Kamailio(Program):
    """The registrar of deploy/kamailio.cfg."""

    password = "benchmark"

    def __init__(self):
        super().__init__()
        self.port = free_port()
        settings = {"SIP_ADDRESS": HOST, "SIP_PORT": str(self.port), "SIP_PASSWORD": self.password}
        self.launch(["kamailio", "-DD", "-E", "-m", 256, "-Y", self.folder, "-f", ROOT / "deploy/kamailio.cfg"],
                    env={**os.environ, **settings}, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        wait_until(lambda: f"0100007F:{self.port:04X} " in Path("/proc/net/udp").read_text(), 10)
