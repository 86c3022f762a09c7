import { addressOf, libc } from './libc.js';
import { rtnetlink } from './rtnetlink/rtnetlink.js';

const SIOCETHTOOL = 0x8946;
const ETHTOOL_GSET = 1;
const SPEED_UNKNOWN = 0xffff_ffff;

/** In Mbit/s, if the driver knows. /sys/class/net has it too, but may show another namespace. */
export function linkSpeed(name: string): number | undefined {
  const command = Buffer.allocUnsafeSlow(44).fill(0); // struct ethtool_cmd
  command.writeUInt32LE(ETHTOOL_GSET);
  const request = Buffer.alloc(40); // struct ifreq
  request.write(name, 0, 15);
  request.writeBigUInt64LE(addressOf(command), 16);
  if (libc().ioctl(rtnetlink().fd, SIOCETHTOOL, request) < 0) return undefined;
  const speed = command.readUInt16LE(28) * 0x1_0000 + command.readUInt16LE(12);
  return speed === 0 || speed === SPEED_UNKNOWN ? undefined : speed;
}
