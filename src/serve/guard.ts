import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import { hostname } from 'node:os';

function hostnameOf(url: string): string | undefined {
  return URL.canParse(url) ? new URL(url).hostname.replace(/^\[(.*)\]$/, '$1') : undefined;
}

function isLoopback(name: string | undefined): boolean {
  return /(^|\.)localhost\.?$/.test(name ?? '') || name === '::1' || /^127(\.\d+){3}$/.test(name ?? '');
}

/**
 * A page on the internet can point a name of its own at 127.0.0.1 and then read us as its own origin.
 * The Host header gives that away. An address in it cannot be such a name.
 */
export function isOurHost({ host }: IncomingHttpHeaders, bound: string): boolean {
  const name = /^[\w.:[\]-]+$/.test(host ?? '') ? hostnameOf(`http://${host}`) : undefined;
  if (name === undefined) return false;
  if (isLoopback(name)) return true;
  const machine = hostname().toLowerCase();
  return !isLoopback(bound) && (isIP(name) !== 0 || [bound.toLowerCase(), machine, `${machine}.local`].includes(name));
}

export function isAllowedOrigin(origin: string, host: string | undefined, listed: readonly string[]): boolean {
  return (
    origin === `http://${host}` ||
    listed.includes(origin) ||
    (/^https?:/.test(origin) && isLoopback(hostnameOf(origin)))
  );
}
