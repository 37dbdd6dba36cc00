// The API's shapes, as far as the page reads them.

type View = import('preact').ComponentChildren;

interface Listing<T> {
  items: T[];
  next: string | null;
}

interface Header {
  name: string;
  value: string;
}

interface Party {
  display: string | null;
  uri: string;
  tag: string | null;
}

interface Fields {
  kind: 'request' | 'response' | 'malformed';
  method: string | null;
  requestUri: string | null;
  status: number | null;
  reason: string | null;
  callId: string | null;
  cseq: number | null;
  branch: string | null;
  from: Party | null;
  to: Party | null;
  headers: Header[];
  body: string | null;
  raw: string;
  rawBase64?: string;
  problem?: string;
}

interface Message extends Fields {
  seq: number;
  time: string;
  source: string;
  /** Null on an observed message, as are `local`, `remote` and `phone`. */
  direction: 'in' | 'out' | null;
  transport: string;
  src: string;
  dst: string;
  guessed: string[];
  local: string | null;
  remote: string | null;
  phone: string | null;
  flow: string | null;
  retransmission: boolean;
  stateless: boolean;
  summary: string;
  sdpAddress: string | null;
}

interface Band {
  flow: string;
  call: string | null;
  start: string;
  from: string;
  to: string;
  src: string | null;
  dst: string | null;
  state: Span['state'] | 'digits';
  health: 'good' | 'poor' | 'none' | 'idle';
  summary: string;
}

interface AddressParts {
  display?: string | null;
  transport?: string;
  user?: string | null;
  host: string | null;
  port: number | null;
  parameters: Record<string, string | null> | null;
}

interface SdpStream {
  media: string;
  port: number;
  protocol: string;
  address: string | null;
  direction: string;
  formats: { id: string; encoding: string | null; clockRate: number | null }[];
}

interface Parsed extends Fields {
  uris: Record<string, AddressParts | AddressParts[] | null>;
  vias: AddressParts[];
  sdp: { streams: SdpStream[] } | null;
  sdpProblem?: string | null;
  strictRefusal: { header: string | null; detail: string } | null;
  forgiven: string[];
}

interface Finding {
  code: string;
  severity: 'info' | 'warning' | 'error';
  detail: string;
  advice: string;
  seq: number | null;
}

interface Flow {
  id: string;
  callId: string | null;
  method: string | null;
  from: string | null;
  to: string | null;
  phones: string[];
  started: string;
  lastSeq: number;
  messages: number;
  trimmed: number;
  finished: boolean;
  sipStatus: number | null;
  sipReason: string | null;
  outcome: string;
  findings: Finding[];
  related: string[];
  source: string;
  failed: boolean;
}

interface Fault {
  kind: string;
  target: string;
  detail: string;
}

interface Phone {
  name: string;
  address: string;
  displayName: string | null;
  authUser: string | null;
  hasPassword: boolean;
  server: string | null;
  transport: string;
  autoTransport: boolean;
  tlsVerify: boolean;
  answer: string;
  audio: string;
  codecs: string[];
  autoCodecs: boolean;
  srtp: string;
  record: boolean;
  followTransfers: boolean;
  sessionExpires: number | null;
  numbers: string[];
  trustedHosts: string[];
  escapeHash: boolean;
  outbound: boolean;
  allowDowngrade: boolean;
  serverOnly: boolean;
  register: boolean;
  registration: {
    state: 'unregistered' | 'registering' | 'registered' | 'failed';
    flow: string | null;
    detail: string | null;
    fault: Fault | null;
    retryAt: string | null;
  };
}

interface Span {
  state: 'flowing' | 'silent' | 'missing' | 'on-hold' | 'rejected';
  start: string;
  ms: number;
  early: boolean;
  peer: string | null;
  packets: number;
  lost: number;
  impaired: boolean;
  ignored: { cause: string } | null;
}

interface Sound {
  kind: string;
  start: string;
  ms: number;
  early: boolean;
}

interface Timeline {
  received: Span[];
  sent: Span[];
  sounds: Sound[] | null;
}

interface AudioFigures {
  codec: string | null;
  packetsSent: number;
  packetsReceived: number;
  packetsLost: number;
  remotePacketsLost: number | null;
  jitterMs: number;
  heard: boolean;
  heardAfterAnswer: boolean | null;
  packetsIgnored: Record<string, number> | null;
  timeline: Timeline | null;
  mos: number | null;
  mosScale: string | null;
  sounds: string[] | null;
  soundsAfterAnswer: string[] | null;
  speaking: boolean;
  replyMs: number | null;
  echoMs: number | null;
  srtp: boolean;
  local: string | null;
  remote: string | null;
}

interface Call {
  id: string;
  phone: string;
  direction: 'incoming' | 'outgoing';
  state: 'calling' | 'ringing' | 'established' | 'ended';
  flow: string | null;
  from: string;
  to: string;
  sipStatus: number | null;
  sipReason: string | null;
  localHold: boolean;
  remoteHold: boolean;
  earlyMedia: boolean;
  endReason: string | null;
  fault: Fault | null;
  started: string;
  answered: string | null;
  dtmfReceived: string;
  audio: AudioFigures | null;
  recording: boolean;
  load: string | null;
}

interface LoadPoint {
  second: number;
  attempted: number;
  failed: number;
  setupP50: number | null;
  setupP95: number | null;
}

interface Load {
  id: string;
  state: 'running' | 'stopping' | 'finished' | 'stopped';
  passed: boolean | null;
  detail: string | null;
  method: 'invite' | 'register';
  phone: string;
  to: string;
  phoneCount: number;
  targetCount: number;
  ramp: string;
  maxConcurrent: number | null;
  heldBack: number;
  rate: number;
  count: number;
  started: string;
  attempted: number;
  succeeded: number;
  failed: number;
  cancelled: number;
  active: number;
  byStatus: Record<string, number>;
  achievedRate: number;
  setupMs: Record<'p50' | 'p95' | 'p99' | 'max', number>;
  setupOnceSentMs: Load['setupMs'] | null;
  failedFlows: string[];
  firstFailure: string | null;
  series: LoadPoint[];
}

interface Problem {
  status: number;
  detail: string;
  sipStatus?: number | null;
  flow?: string | null;
  findings?: Finding[];
  steps?: CheckStep[];
  /** Where a scenario has its mistake. */
  line?: number | null;
  /** The page's own: the user has brought it about, and needs no word of it. */
  foreseen?: boolean;
}

// The page's own.

/** One API request that a user can run, or copy as curl. */
interface Command {
  method?: 'POST' | 'PUT' | 'DELETE';
  path: string;
  body?: Record<string, unknown>;
  /** A body that is not JSON. */
  upload?: File | string;
  /** It returns at once by itself, or its reply is the whole point, so it is never made asynchronous. */
  direct?: boolean;
  /** For an invite: the flow beside which its call is shown. */
  beside?: string;
}

type Pane =
  | { kind: 'messages' | 'paste' | 'load' | 'help' | 'add-phone' | 'streams' | 'diff' | 'scenario' | 'monitors' }
  | { kind: 'phone' | 'request' | 'options' | 'check' | 'call' | 'transfer' | 'hosts' | 'monitor' | 'monitor-form'; id: string }
  | { kind: 'resend'; message: Message };
