"""Sends or counts UDP datagrams. The first argument says which, and the second is JSON."""
import collections
import json
import select
import socket
import sys
import time

PORT = 5001
SO_SNDBUFFORCE = 32
SO_RCVBUFFORCE = 33
role, job = sys.argv[1], json.loads(sys.argv[2])
is_ipv6 = ':' in job['to']
udp = socket.socket(socket.AF_INET6 if is_ipv6 else socket.AF_INET, socket.SOCK_DGRAM)
level = socket.IPPROTO_IPV6 if is_ipv6 else socket.IPPROTO_IP
headers = 48 if is_ipv6 else 28


def send():
    udp.setsockopt(level, socket.IPV6_TCLASS if is_ipv6 else socket.IP_TOS, job['dscp'] << 2)
    udp.bind((job['from'], 0))
    payload = bytes(job['size'] - headers)
    start = time.monotonic()
    for sent in range(job['packets']):
        early = start + job['seconds'] * sent / job['packets'] - time.monotonic()
        if early > 0:
            time.sleep(early)
        udp.sendto(payload, (job['to'], PORT))
    print(time.monotonic() - start)


def send_bursts():
    """Until its input has ended, or `bursts` are sent. It never makes up for being late."""
    udp.setsockopt(socket.SOL_SOCKET, SO_SNDBUFFORCE, 1 << 24)
    payload, bursts = bytes(job['size'] - headers), 0
    while bursts < job['bursts']:
        for _ in range(job['packets']):
            udp.sendto(payload, (job['to'], PORT))
        bursts += 1
        if bursts == 1:
            print('started', file=sys.stderr, flush=True)
        if select.select([sys.stdin], [], [], job['pause'])[0]:
            break
    print(bursts * job['packets'])


def receive():
    """Until its input has ended, and nothing more comes."""
    udp.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 1 << 26)
    udp.setsockopt(level, socket.IPV6_RECVTCLASS if is_ipv6 else socket.IP_RECVTOS, 1)
    udp.bind((job['to'], PORT))
    print('ready', file=sys.stderr, flush=True)
    by_dscp, size = collections.Counter(), 0
    while udp in select.select([udp, sys.stdin], [], [])[0] or select.select([udp], [], [], 0.05)[0]:
        payload, [(_, _, tos)], _, _ = udp.recvmsg(65535, 64)
        by_dscp[tos[0] >> 2] += 1
        size += len(payload) + headers
    print(json.dumps({'packets': sum(by_dscp.values()), 'bytes': size, 'byDscp': by_dscp}))


{'send': send, 'bursts': send_bursts, 'receive': receive}[role]()
