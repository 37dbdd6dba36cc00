// The API's shapes for other people's traffic.

interface Remarked {
  messages: number;
  skipped: Record<string, number>;
  duplicates: number;
  notes: string[];
  problem: string | null;
}

interface Import extends Remarked {
  id: string;
  name: string;
  state: 'reading' | 'done' | 'interrupted' | 'damaged';
  format: string | null;
  created: string;
  flows: number;
  streams: number;
  bytes: number;
  totalBytes: number | null;
}

interface Hep extends Remarked {
  listen: string | null;
  available: boolean;
}

interface Stream {
  id: string;
  src: string;
  dst: string;
  ssrc: number | null;
  media: string;
  codec: string | null;
  ms: number;
  packets: number;
  lost: number;
  jitterMs: number | null;
  maxJitterMs: number | null;
  maxDeltaMs: number | null;
  mos: number | null;
  mosScale: string | null;
  sounds: Sound[];
  digits: string;
  srtp: boolean;
  playable: boolean;
  timeline: Span[];
}

interface Difference {
  message: string;
  field: string;
  left: string | null;
  right: string | null;
}
