"""Pings addresses in turn, a packet every so many seconds. For each line that it reads, it waits until all
have answered anew, and prints as JSON the longest silence of each since the last time, in milliseconds."""
import json
import os
import select
import socket
import struct
import sys
import time

period, addresses = float(sys.argv[1]), sys.argv[2:]
is_ipv6 = ":" in addresses[0]
with open("/proc/sys/net/ipv4/ping_group_range", "w") as allowed:
    allowed.write("0 0")
try:
    os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(5))
except PermissionError:
    pass
family, protocol, request = (socket.AF_INET6, 58, 128) if is_ipv6 else (socket.AF_INET, 1, 8)
icmp = socket.socket(family, socket.SOCK_DGRAM | socket.SOCK_NONBLOCK, protocol)
ECHO = struct.Struct("!B7xId")

heard, longest = {}, [0.0] * len(addresses)
asked_at, awaited = None, set()
turn, due = 0, time.monotonic()
while True:
    ready = select.select([icmp, sys.stdin], [], [], max(0, due - time.monotonic()))[0]
    now = time.monotonic()
    if icmp in ready:
        _, index, sent_at = ECHO.unpack(icmp.recv(64))
        longest[index] = max(longest[index], 1000 * (now - heard.get(index, now)))
        heard[index] = now
        if asked_at and sent_at > asked_at:
            awaited.discard(index)
    if sys.stdin in ready:
        if not os.read(0, 1):
            break
        asked_at, awaited = now, set(range(len(addresses)))
    if asked_at and not awaited:
        print(json.dumps(longest), flush=True)
        asked_at, longest = None, [0.0] * len(addresses)
    if now >= due:
        try:
            icmp.sendto(ECHO.pack(request, turn, now), (addresses[turn], 0))
        except OSError:  # The address is not resolved, or the queue for it is full.
            pass
        turn, due = (turn + 1) % len(addresses), max(due + period, now)
