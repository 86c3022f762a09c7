"""A subscriber's equipment, for kernels without VLAN or PPP devices. The argument is JSON.

It stands between the link `wire0` and a device `eth0` that it makes. Without a `username` that is
an Ethernet, whose frames get the VLAN `tags`. With one, it is a PPPoE client (RFC 2516), which prints
what it was given as JSON once it is up, and hangs up when its input ends. With a `session`, which has
an `id` and the `peer`'s MAC address, it takes that as negotiated and only carries IP.
"""
import fcntl
import hashlib
import json
import os
import select
import socket
import struct
import subprocess
import sys
import time

job = json.loads(sys.argv[1])
SOL_PACKET, PACKET_AUXDATA, TP_STATUS_VLAN_VALID, TUNSETIFF = 263, 8, 0x10, 0x400454CA
IFF_TUN, IFF_TAP, IFF_NO_PI = 1, 2, 0x1000
DISCOVERY, SESSION = 0x8863, 0x8864
IPV4, IPV6, IPCP, IPV6CP, LCP, PAP, CHAP = 0x21, 0x57, 0x8021, 0x8057, 0xC021, 0xC023, 0xC223
REQUEST, ACK, NAK, REJECT, TERMINATE, TERMINATE_ACK, PROTOCOL_REJECT, ECHO, ECHO_REPLY = 1, 2, 3, 4, 5, 6, 8, 9, 10

ids = job.get('tags', [])
tags = b''.join(struct.pack('!HH', *tag) for tag in zip([0x88A8, 0x8100][2 - len(ids):], ids))
wire = socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0)
wire.setsockopt(SOL_PACKET, PACKET_AUXDATA, 1)
wire.setsockopt(socket.SOL_SOCKET, 33, 1 << 24)
wire.bind(('wire0', 3))
own_mac = wire.getsockname()[4]


def ip(*commands):
    subprocess.run(['ip', '-batch', '-'], input='\n'.join(commands), text=True, check=True)


def make_device(kind):
    device = os.open('/dev/net/tun', os.O_RDWR)
    fcntl.ioctl(device, TUNSETIFF, struct.pack('16sH22x', b'eth0', kind | IFF_NO_PI))
    return device


def send_frame(frame):
    wire.send(frame[:12] + tags + frame[12:])


def receive_frame():
    """Without its tags, or None if it has not exactly ours. The kernel tells the outer one apart."""
    frame, [(_, _, details)], _, address = wire.recvmsg(65535, 64)
    status, _, _, _, _, control, kind = struct.unpack('IIIHHHH', details)
    if status & TP_STATUS_VLAN_VALID:
        frame = frame[:12] + struct.pack('!HH', kind, control) + frame[12:]
    rest = frame[12 + len(tags):]
    is_ours = frame[12:].startswith(tags) and rest[:2] not in (b'\x81\x00', b'\x88\xa8')
    return frame[:12] + rest if is_ours and address[2] != socket.PACKET_OUTGOING else None


def tag_frames():
    device = make_device(IFF_TAP)
    ip(f'link set eth0 address {own_mac.hex(":")} up')
    print('ready', flush=True)
    while sys.stdin not in (ready := select.select([wire, device, sys.stdin], [], [])[0]):
        if device in ready:
            send_frame(os.read(device, 65535))
        if wire in ready and (frame := receive_frame()):
            os.write(device, frame)


def split(data, header, inclusive):
    size, found = struct.calcsize(header), {}
    while data:
        kind, length = struct.unpack(header, data[:size])
        end = length if inclusive else size + length
        found[kind], data = data[size:end], data[end:]
    return found


def join(options):
    return b''.join(bytes([kind, len(value) + 2]) + value for kind, value in options.items())


class Client:
    def __init__(self):
        self.peer, self.session, self.device, self.is_up = b'\xff' * 6, 0, make_device(IFF_TUN), False
        self.magic, self.method = os.urandom(4), job.get('method', 'chap')
        self.wanted = {
            LCP: {1: struct.pack('!H', job.get('mru', 1492)), 5: self.magic},
            IPCP: {3: bytes(4), 129: bytes(4)},
            IPV6CP: {1: bytes(8)},
        }
        self.theirs, self.acknowledged, self.refused, self.again, self.serial = {}, set(), set(), {}, 0

    def send(self, kind, code, payload):
        header = struct.pack('!HBBHH', kind, 0x11, code, self.session, len(payload))
        send_frame(self.peer + own_mac + header + payload)

    def control(self, protocol, code, serial, data):
        self.send(SESSION, 0, struct.pack('!HBBH', protocol, code, serial, len(data) + 4) + data)

    def insist(self, name, action):
        self.again[name] = action
        action()

    def discover(self, code, more=None):
        found = {0x101: b'', 0x103: b'uniq', **(more or {})}
        payload = b''.join(struct.pack('!HH', kind, len(value)) + value for kind, value in found.items())
        self.insist('discovery', lambda: self.send(DISCOVERY, code, payload))

    def ask(self, protocol):
        self.serial += 1
        packet = (protocol, REQUEST, self.serial % 256, join(self.wanted[protocol]))
        self.insist(protocol, lambda: self.control(*packet))

    def on_discovery(self, source, code, session, payload):
        if code == 0x07 and self.peer[0] & 1:
            self.peer = source
            self.discover(0x19, {0x104: split(payload, '!HH', False)[0x104]})
        elif code == 0x65 and not self.session:
            self.session = session
            del self.again['discovery']
            self.ask(LCP)
        elif code == 0xA7 and session == self.session:
            sys.exit('hung up')

    def is_open(self, protocol):
        return protocol in self.acknowledged and protocol in self.theirs

    def on_negotiation(self, protocol, code, serial, data):
        was_open, options = self.is_open(protocol), split(data, 'BB', True)
        if code == REQUEST and protocol == LCP and self.method == 'pap' and options[3] != b'\xc0\x23':
            self.control(LCP, NAK, serial, join({3: b'\xc0\x23'}))
        elif code == REQUEST:
            self.theirs[protocol] = options
            self.control(protocol, ACK, serial, data)
        elif code == ACK:
            self.acknowledged.add(protocol)
            self.again.pop(protocol, None)
        elif code in (NAK, REJECT):
            wanted = {**self.wanted[protocol], **options}
            self.wanted[protocol] = {k: v for k, v in wanted.items() if code == NAK or k not in options}
            self.ask(protocol)
        if protocol == LCP and self.method == 'pap' and self.is_open(LCP) and not was_open:
            fields = b''.join(bytes([len(job[k])]) + job[k].encode() for k in ('username', 'password'))
            self.insist(PAP, lambda: self.control(PAP, 1, 1, fields))

    def on_control(self, protocol, code, serial, data):
        if protocol == CHAP and code == 1:
            digest = hashlib.md5(bytes([serial]) + job['password'].encode() + data[1:1 + data[0]]).digest()
            self.insist(CHAP, lambda: self.control(CHAP, 2, serial, b'\x10' + digest + job['username'].encode()))
        elif (protocol, code) in ((CHAP, 3), (PAP, 2)):
            if self.again.pop(protocol, None):
                self.ask(IPCP)
                self.ask(IPV6CP)
        elif protocol in (CHAP, PAP):
            sys.exit('authentication failed')
        elif code <= REJECT:
            self.on_negotiation(protocol, code, serial, data)
        elif code == PROTOCOL_REJECT:
            self.refused.add(int.from_bytes(data[:2], 'big'))
            self.again.pop(int.from_bytes(data[:2], 'big'), None)
        elif code == ECHO:
            self.control(LCP, ECHO_REPLY, serial, self.magic)
        elif code == ECHO_REPLY:
            print('echoed', flush=True)
        elif code == TERMINATE:
            self.control(protocol, TERMINATE_ACK, serial, b'')

    def on_frame(self, frame):
        kind, _, code, session, length = struct.unpack('!HBBHH', frame[12:20])
        payload = frame[20:20 + length]
        if frame[:6] == own_mac and kind == DISCOVERY:
            self.on_discovery(frame[6:12], code, session, payload)
        elif frame[:6] == own_mac and kind == SESSION and session == self.session:
            protocol = int.from_bytes(payload[:2], 'big')
            if protocol not in (IPV4, IPV6):
                self.on_control(protocol, payload[2], payload[3], payload[6:])
            elif self.is_up:
                os.write(self.device, payload[2:])

    def come_up(self):
        address, gateway = (socket.inet_ntoa(side[IPCP][3]) for side in (self.wanted, self.theirs))
        mtu = job.get('mtu') or int.from_bytes(self.theirs[LCP][1], 'big')
        ip('link set eth0 addrgenmode none', f'link set eth0 mtu {mtu} up')
        ip(f'address add {address} peer {gateway} dev eth0', 'route add default dev eth0')
        if self.is_open(IPV6CP):
            link_local = socket.inet_ntop(socket.AF_INET6, b'\xfe\x80' + bytes(6) + self.wanted[IPV6CP][1])
            ip(f'address add {link_local}/64 dev eth0 nodad')
        dns = self.wanted[IPCP].get(129)
        self.is_up = True
        self.control(LCP, ECHO, 1, self.magic)
        print(json.dumps({'address': address, 'mtu': mtu, 'dns': dns and socket.inet_ntoa(dns)}), flush=True)

    def resume(self, session):
        self.peer, self.session, self.is_up = bytes.fromhex(session['peer'].replace(':', '')), session['id'], True
        ip('link set eth0 up')
        print('ready', flush=True)

    def run(self):
        self.resume(job['session']) if 'session' in job else self.discover(0x09)
        due = time.monotonic() + 1
        while sys.stdin not in (ready := select.select([wire, self.device, sys.stdin], [], [], 0.2)[0]):
            if wire in ready and (frame := receive_frame()):
                self.on_frame(frame)
            if self.device in ready:
                packet = os.read(self.device, 65535)
                self.send(SESSION, 0, struct.pack('!H', IPV4 if packet[0] >> 4 == 4 else IPV6) + packet)
            if time.monotonic() > due:
                due = time.monotonic() + 1
                for action in list(self.again.values()):
                    action()
            if not self.is_up and self.is_open(IPCP) and (self.is_open(IPV6CP) or IPV6CP in self.refused):
                self.come_up()
        self.control(LCP, TERMINATE, 1, b'')


Client().run() if 'username' in job or 'session' in job else tag_frames()
