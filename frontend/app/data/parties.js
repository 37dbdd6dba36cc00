// One name for each of our phones, wherever its address appears.
import { clip, user } from '../format.js';
import { phones } from './phones.js';

/** @param {string} uri */
const account = (uri) => `${user(uri)}@${/@([^;?]*)/.exec(uri)?.[1] ?? ''}`.toLowerCase();

/**
 * A flow's or a call's two parties. A PBX may put its own address in place of the domain, so the user alone will do.
 * @param {(string | null | undefined)[]} uris
 * @param {string[]} own the phones that took part
 */
export function partyNames(uris, own) {
  const present = own.flatMap((name) => phones.byName.get(name) ?? []);
  const exact = uris.map((uri) => present.find(({ address }) => account(address) === account(uri ?? '')));
  return uris.map((uri, index) => {
    const phone = exact[index] ?? present.find((each) => !exact.includes(each) && user(each.address) === user(uri));
    return phone?.name ?? user(uri);
  });
}

/** @param {Pick<Flow, 'from' | 'to' | 'phones'>} flow */
export function flowParties({ from, to, phones: own }) {
  if (!from && !to) return '';
  const [caller, callee] = partyNames([from, to], own);
  return clip(from === to ? caller : `${caller} → ${callee}`, 80);
}
