"""Taps a link: prints each frame as "SECONDS in|out HEX", and sends each line of hex that it reads."""
import select
import socket
import struct
import sys

ETH_P_ALL = 3
SO_RCVBUFFORCE = 33
SO_TIMESTAMP = 29

link, ether_type = sys.argv[1], bytes.fromhex(sys.argv[2])
tap = socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0)
tap.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 1 << 24)
tap.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMP, 1)
tap.bind((link, ETH_P_ALL))
print("ready", file=sys.stderr, flush=True)

unread = b""
while True:
    if tap in select.select([tap, sys.stdin], [], [])[0]:
        try:
            frame, [(_, _, stamp)], _, address = tap.recvmsg(65536, 64)
        except OSError:  # The link went down; the socket works again when it is up.
            continue
        if frame[12:].startswith(ether_type):
            direction = "out" if address[2] == socket.PACKET_OUTGOING else "in"
            print("%d.%06d" % struct.unpack("qq", stamp), direction, frame.hex(), flush=True)
    elif text := sys.stdin.buffer.read1():
        *lines, unread = (unread + text).split(b"\n")
        for line in lines:
            tap.send(bytes.fromhex(line.decode()))
    else:
        break
