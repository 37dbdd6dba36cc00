"""Calls a second, and what each costs, for Rung and then for SIPp in the same seat."""

import time

from harness import HOST, Rung, Sipp, wait_until

MESSAGES_A_CALL = 6
PHONE = ["--rung.phones.bench.address=sip:bench@127.0.0.1", "--rung.phones.bench.audio=off",
         "--rung.phones.bench.answer=auto"]
# The JIT compiler needs a core for some seconds, so the full rate is reached in steps.
WARM_UP = [(500, 4), (1500, 6), (3000, 6)]


def call_from_sipp(port, rate, seconds, *options):
    with Sipp.calling(port, rate, int(rate * seconds), *options) as uac:
        return (*uac.finish(), uac.rate)


def warm(rung):
    for rate, seconds in WARM_UP:
        call_from_sipp(rung.sip, rate, seconds)


def unrecorded(rung):
    return int(rung.metric("rung_messages_unrecorded"))


def shed(rung):
    return int(rung.metric(r'rung_sip_shed_total\{what="request"'))


def answering(scale):
    rate, seconds = 4000, 60 * scale
    with Rung(*PHONE) as rung:
        warm(rung)
        stored, cpu = rung.stored(), rung.cpu_seconds()
        good, bad, achieved = call_from_sipp(rung.sip, rate, seconds)
        stored, cpu, lost = rung.stored() - stored, rung.cpu_seconds() - cpu, unrecorded(rung)
    with Sipp("uas", "-trace_msg") as uas:
        their_good, their_bad, _ = call_from_sipp(uas.port, rate, seconds)
        theirs = uas.cpu_seconds() / (their_good + their_bad)
    ours = cpu / (good + bad)
    met = not bad and not lost and stored >= good * MESSAGES_A_CALL and achieved > rate * 0.98 and ours <= 3 * theirs
    yield (f"Answering `sipp -sn uac`, {rate:,} a second for {seconds:g} s", met,
           f"{good:,} calls at {achieved:,.0f} a second, {bad} failed; {stored:,} messages stored, {lost} not; "
           f"{ours * 1e6:.0f} µs of CPU a call, {ours / theirs:.1f} times SIPp's",
           f"`uas -trace_msg`: {their_bad} failed, {theirs * 1e6:.0f} µs")


def cold(scale):
    seconds, refused = 15 * scale, {}
    for rate in (2000, 4000):
        with Rung(*PHONE) as rung:
            refused[rate] = call_from_sipp(rung.sip, rate, seconds)[1]
    yield (f"Answering for {seconds:g} s with no warm-up", None,
           "; ".join(f"at {rate:,} a second, {bad:,} failed" for rate, bad in refused.items()), "")


def calling(scale):
    rate, seconds = 3000, 60 * scale
    with Sipp("uas") as uas, Rung(*PHONE) as rung:
        def load(rate, seconds):
            plan = {"phone": "bench", "to": f"uas@{HOST}:{uas.port}", "rate": rate, "count": int(rate * seconds)}
            return rung.api("/loads", "POST", plan)

        for step in WARM_UP:
            load(*step)
        stored, cpu = rung.stored(), rung.cpu_seconds()
        run = load(rate, seconds)
        stored, cpu, lost = rung.stored() - stored, rung.cpu_seconds() - cpu, unrecorded(rung)
    with Sipp("uas") as uas, Sipp.calling(uas.port, rate, run["attempted"], "-trace_msg") as uac:
        _, their_bad = uac.finish()
    met = (not run["failed"] and not lost and stored >= run["attempted"] * MESSAGES_A_CALL
           and run["achievedRate"] > rate * 0.98)
    yield (f"Calling `sipp -sn uas`, {rate:,} a second for {seconds:g} s", met,
           f"{run['succeeded']:,} calls at {run['achievedRate']:,.0f} a second, {run['failed']} failed; "
           f"{stored:,} messages stored, {lost} not; {cpu / run['attempted'] * 1e6:.0f} µs a call; "
           f"set-up p99 {run['setupMs']['p99']:.0f} ms",
           f"`uac -trace_msg`: {their_bad} failed, {uac.cpu / run['attempted'] * 1e6:.0f} µs")


def highest_rate(rung, seconds):
    """Steps up until a call fails or SIPp cannot keep the rate. Returns the last rate that held."""
    best = 0
    for rate in range(4000, 20_001, 1000):
        _, bad, achieved = call_from_sipp(rung.sip, rate, seconds)
        if bad or achieved < rate * 0.95:
            break
        best = rate
    return best


def overload(scale):
    held, seconds = 1000, 20 * scale
    with Rung(*PHONE) as rung:
        warm(rung)
        best = highest_rate(rung, 10 * scale) or 2000
        wait_until(lambda: rung.metric("rung_sip_transactions") == 0, 45)
        before, refused, dropped = rung.metric("rung_calls_active"), shed(rung), rung.dropped()
        with Sipp.calling(rung.sip, 1000, held, "-d", int((seconds + 20) * 1000)) as bystanders:
            wait_until(lambda: rung.metric("rung_calls_active") >= before + held, 10)
            with Sipp.calling(rung.sip, 2 * best, int(2 * best * seconds)) as flood:
                time.sleep(seconds)
                flood.process.kill()
            began = time.monotonic()
            wait_until(lambda: call_from_sipp(rung.sip, 1000, 0.5)[1] == 0, 60)
            recovered = time.monotonic() - began
            survived, _ = bystanders.finish()
        refused, lost, dropped = shed(rung) - refused, unrecorded(rung), rung.dropped() - dropped
        refusals = rung.api("/messages?status=503&method=INVITE&last=1000")["items"]
    told = bool(refusals) and all("Retry-After:" in message["raw"] for message in refusals)
    yield (f"Twice the highest rate for {seconds:g} s", told and survived == held and recovered <= 10 and not lost,
           f"highest rate {best:,} a second; at {2 * best:,}, {refused:,} requests got 503"
           f"{' with Retry-After' if told else ''}, {survived:,} of {held:,} established calls lived on, "
           f"{lost:,} messages not stored, {dropped:,} datagrams dropped by the kernel; "
           f"500 calls in a row succeeded {recovered:.1f} s after", "")
