import { BlockList, isIP } from 'node:net';
import type { Request } from 'express';

const loopback = new BlockList();
loopback.addSubnet('127.0.0.0', 8);
loopback.addAddress('::1', 'ipv6');

/** Any other name counts as foreign, whatever it resolves to now, since its owner can change that. */
export function isLoopback(host: string): boolean {
  const address = host.replace(/^\[(.*)\]$/, '$1');
  const family = isIP(address);
  return family === 0
    ? address.toLowerCase() === 'localhost'
    : loopback.check(address, family === 6 ? 'ipv6' : 'ipv4');
}

/** The header that shows a request to come from another site's page, if any does. */
export function foreignHeader({ headers: { host = '', origin } }: Request): 'Host' | 'Origin' | undefined {
  if (!isLoopback(host.replace(/:\d+$/, ''))) return 'Host';
  return origin === undefined || origin.toLowerCase() === `http://${host.toLowerCase()}`
    ? undefined
    : 'Origin';
}
