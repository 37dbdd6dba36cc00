import { Action, Choice, Field, Form, Tick } from '../controls.js';
import { pathOf } from '../data/api.js';
import { choosePhone, phones, receivePhone } from '../data/phones.js';
import { user } from '../format.js';
import { openPane, toast } from '../state.js';
import { html } from '../ui.js';

export const AUDIO_SOURCES = ['tone', 'silence', 'echo', 'off'];
export const CODEC_ORDERS = ['PCMU, PCMA', 'PCMA, PCMU', 'G722, PCMU, PCMA', 'OPUS, G722, PCMU, PCMA', 'PCMU', 'PCMA', 'G722', 'OPUS'];

/** @param {string} [text] */
const listOf = (text) => text?.split(',').map((each) => each.trim()) ?? [];

/** @param {import('../controls.js').Values} values @param {Phone} [phone] @returns {Command} */
function save({ text, exact, on }, phone) {
  const name = phone?.name ?? text('name');
  if (!name) throw new Error('Give the phone a name.');
  if (!phone && phones.byName.has(name)) throw new Error(`There is a phone named ${name} already.`);
  const keepPassword = phone?.hasPassword && !exact('password') && !on('noPassword');
  // What the form has no field for stays as it is.
  const body = {
    ...phone,
    name: undefined,
    registration: undefined,
    address: text('address'),
    displayName: text('displayName'),
    authUser: text('authUser'),
    password: exact('password'),
    hasPassword: keepPassword || undefined,
    server: text('server'),
    transport: text('transport'),
    autoTransport: !text('transport'),
    tlsVerify: on('tlsVerify'),
    answer: text('answer'),
    audio: text('audio'),
    codecs: text('codecs')?.split(', '),
    autoCodecs: !text('codecs'),
    srtp: text('srtp'),
    record: on('record'),
    followTransfers: on('followTransfers'),
    sessionExpires: text('sessionExpires'),
    register: on('register'),
    numbers: listOf(text('numbers')),
    trustedHosts: listOf(text('trustedHosts')),
    escapeHash: !on('plainHash'),
    outbound: on('outbound'),
    allowDowngrade: on('allowDowngrade'),
    serverOnly: on('serverOnly'),
  };
  return { method: 'PUT', path: pathOf('phones', name), body, direct: true };
}

/** @param {Phone} phone */
function onSaved(phone) {
  receivePhone(phone.name, phone);
  choosePhone(phone.name);
  openPane(null);
  toast(`Saved ${phone.name}`);
}

/** What few phones need, folded away unless this one does. @param {{phone?: Phone}} props */
function NetworkOptions({ phone }) {
  const numbers = phone?.numbers?.join(', ');
  const hosts = phone?.trustedHosts?.join(', ');
  const plainHash = phone?.escapeHash === false;
  return html`<details open=${Boolean(numbers || hosts || plainHash || phone?.outbound || phone?.allowDowngrade || phone?.serverOnly)}>
    <summary>Trunks and networks</summary>
    <${Field} label="Also answers to" name="numbers" value=${numbers} placeholder="+4930123456, +4930124*, or * for any" />
    <${Field} label="Trusted hosts" name="trustedHosts" value=${hosts} placeholder="only its server and those you call"
      hint="Others whose challenges it answers with the password." />
    <div class="ticks">
      <${Tick} label="Take calls only from its server and trusted hosts" name="serverOnly" value=${phone?.serverOnly} />
      <${Tick} label="Register with SIP Outbound" name="outbound" value=${phone?.outbound} />
      <${Tick} label="Dial # as it is, not as %23" name="plainHash" value=${plainHash} />
      <${Tick} label="Let a peer or DNS move it off TLS" name="allowDowngrade" value=${phone?.allowDowngrade} />
    </div>
  </details>`;
}

/** The form for a new phone, or for one that exists. @param {{phone?: Phone}} props */
export function PhonePane({ phone }) {
  // Left empty where it is the default, so that it follows a change of address.
  const ownAuthUser = phone?.authUser === user(phone?.address) ? '' : phone?.authUser;
  const remove =
    phone &&
    html`<${Action} kind="quiet danger more" command=${{ method: 'DELETE', path: pathOf('phones', phone.name), direct: true }}
      confirm="Delete the phone ${phone.name}?" done=${() => openPane(null)}>Delete<//>`;
  return html`<${Form} submit="Save" done=${onSaved} extra=${remove}
    command=${(/** @type {import('../controls.js').Values} */ values) => save(values, phone)}>
    ${!phone && html`<${Field} label="Name" name="name" required placeholder="carol" hint="What the ladder and the API call it." />`}
    <${Field} label="Address" name="address" required value=${phone?.address} placeholder="sip:1001@pbx.example.com"
      hint=${!phone && 'One at rung.test is on the lab server, and needs nothing more.'} />
    <${Field} half label="Password" name="password" type="password" autocomplete="new-password" placeholder=${phone?.hasPassword ? 'unchanged' : 'none'} />
    <${Field} half label="Auth user" name="authUser" value=${ownAuthUser} placeholder="the address’s user" />
    <${Field} label="Server" name="server" value=${phone?.server} placeholder="the address’s domain" hint="Registrar and outbound proxy, as host or host:port." />
    <${Choice} label="Transport" name="transport" value=${phone?.autoTransport ? '' : phone?.transport} options=${[['', 'as DNS says, or UDP'], ['udp', 'UDP'], ['tcp', 'TCP'], ['tls', 'TLS']]} />
    <${Field} half label="Display name" name="displayName" value=${phone?.displayName} />
    <${Field} half label="Incoming calls" name="answer" value=${phone?.answer ?? 'manual'} hint="manual, auto or a status" />
    <${Choice} label="Audio to send" name="audio" value=${phone?.audio} options=${AUDIO_SOURCES} />
    <${Choice} label="Codecs" name="codecs" value=${phone?.autoCodecs ? '' : phone?.codecs.join(', ').toUpperCase()}
      options=${[['', 'offer G.711, take any'], ...CODEC_ORDERS]} />
    <${Choice} label="SRTP" name="srtp" value=${phone?.srtp} options=${['off', 'optional', 'required']} />
    <${Field} half label="Session timer" name="sessionExpires" value=${phone?.sessionExpires} placeholder="if the peer asks" />
    <div class="ticks">
      <${Tick} label="Register whenever Rung starts" name="register" value=${phone?.register} />
      <${Tick} label="Record what it hears and says" name="record" value=${phone?.record} />
      <${Tick} label="Dial when a peer transfers it" name="followTransfers" value=${phone?.followTransfers} />
      <${Tick} label="Verify the server’s TLS certificate" name="tlsVerify" value=${phone?.tlsVerify ?? true} />
      ${phone?.hasPassword && html`<${Tick} label="Forget the stored password" name="noPassword" />`}
    </div>
    <${NetworkOptions} phone=${phone} />
  <//>`;
}
