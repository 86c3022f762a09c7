"""Sends Ethernet frames, given in hexadecimal on standard input, out of the link that is named."""
import socket
import sys

wire = socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0)
wire.bind((sys.argv[1], 0))
for line in sys.stdin:
    wire.send(bytes.fromhex(line))
