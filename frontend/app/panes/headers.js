// What the common headers are for.

/** RFC 3261 §7.3.3, and the later RFCs that add a letter. @type {Record<string, string>} */
const COMPACT = {
  a: 'Accept-Contact', b: 'Referred-By', c: 'Content-Type', e: 'Content-Encoding', f: 'From', i: 'Call-ID',
  k: 'Supported', l: 'Content-Length', m: 'Contact', o: 'Event', r: 'Refer-To', s: 'Subject', t: 'To',
  u: 'Allow-Events', v: 'Via', x: 'Session-Expires', y: 'Identity',
};

const PURPOSES = new Map(Object.entries({
  accept: 'The body types that the sender can read.',
  'alert-info': 'A ring tone to use; PBXs also ask for auto-answer with it.',
  allow: 'The methods that the sender understands.',
  'allow-events': 'The events that the sender can be subscribed to.',
  'authentication-info': 'The server’s own proof, or the next nonce to use.',
  authorization: 'The answer to a 401: a digest of the password, never the password.',
  'call-id': 'Shared by every message of one call or registration.',
  'call-info': 'More about the caller or the callee.',
  contact: 'Where the sender can be reached directly.',
  'content-disposition': 'What the body is for, and whether it may be ignored.',
  'content-encoding': 'How the body is compressed.',
  'content-length': 'The body’s size in bytes; on TCP it ends the message.',
  'content-type': 'What kind of body follows.',
  cseq: 'Orders requests. A response, ACK or CANCEL repeats the number.',
  date: 'The sender’s clock.',
  diversion: 'Who forwarded the call, and why.',
  event: 'What is subscribed to, published or reported.',
  expires: 'For how many seconds this holds; 0 ends it.',
  from: 'Who made the request. Its tag is half of the dialog’s identity.',
  'history-info': 'The targets that the request has been through.',
  identity: 'A signature over the caller’s number (STIR/SHAKEN).',
  'max-forwards': 'Hops left. Each proxy takes one off, which ends loops.',
  'min-expires': 'The shortest registration that the server accepts.',
  'min-se': 'The shortest session timer that the sender accepts.',
  'p-asserted-identity': 'The caller’s identity, as a trusted network vouches for it.',
  'p-preferred-identity': 'The identity that the caller asks the network to assert.',
  path: 'Proxies that calls to this registration must pass through.',
  privacy: 'What the caller wants hidden from the callee.',
  'proxy-authenticate': 'A proxy’s challenge: send the request again with a digest.',
  'proxy-authorization': 'The answer to a 407: a digest of the password, never the password.',
  'proxy-require': 'Extensions that every proxy must support, or refuse with 420.',
  rack: 'Which provisional response this PRACK acknowledges.',
  reason: 'Why the call was ended or refused, often as a Q.850 cause.',
  'record-route': 'A proxy that asks to see the rest of the dialog.',
  'refer-to': 'Whom the receiver is asked to call.',
  'referred-by': 'Who asked for this transfer.',
  'remote-party-id': 'The caller’s identity, in the form older than P-Asserted-Identity.',
  replaces: 'The dialog that this call takes over, in an attended transfer.',
  require: 'Extensions that the receiver must support, or refuse with 420.',
  'retry-after': 'How many seconds to wait before trying again.',
  route: 'The proxies that this request must pass through, in order.',
  rseq: 'Numbers a provisional response that must be acknowledged by PRACK.',
  server: 'The software that answered.',
  'service-route': 'Proxies that this phone’s requests should pass through.',
  'session-expires': 'The call ends unless it is refreshed within so many seconds.',
  'sip-etag': 'Names the published state, for refreshing it.',
  'sip-if-match': 'The published state that this request changes.',
  subject: 'What the call is about.',
  'subscription-state': 'Whether the subscription is pending, active or over.',
  supported: 'Extensions that the sender can use.',
  to: 'Who the request is for. The answerer adds the dialog’s other tag.',
  unsupported: 'The required extensions that the sender lacks.',
  'user-agent': 'The software that sent this.',
  via: 'The way back for responses. Its branch names the transaction.',
  warning: 'More about what went wrong.',
  'www-authenticate': 'A challenge: send the request again with a digest.',
}));

/** A compact name written out. @param {string} name */
export const fullName = (name) => (name.length === 1 && COMPACT[name.toLowerCase()]) || name;

/** @param {string} name */
export const purposeOf = (name) => PURPOSES.get(fullName(name).toLowerCase());
