// The "ALLOWED SIGNERS" format of ssh-keygen(1): principals, options, key type, key and a comment on each line.
import { readFailure } from '../../mavlink/error.js';
import { decodeText, readSmallFile } from '../../mavlink/text-file.js';
import { fingerprintOf, NAMESPACE } from './signature.js';
import { ED25519, WireReader } from './ssh-wire.js';

const WORD = /(?:"[^"]*"|[^\s"])+/g;
const OPTION = /(?:"[^"]*"|[^,"])+/g;
const KEY_TYPE = /^(ssh|ecdsa|sk)-[\w@.-]+$/;
const TIME = /^(\d{4})(\d\d)(\d\d)(?:(\d\d)(\d\d)(\d\d)?)?(Z|UTC)?$/i;
const FORM = 'Write a name and then the line of the .pub file, as in: drone-1 ssh-ed25519 AAAA...';

export interface AllowedSigner {
  readonly principals: string;
  readonly blob: Buffer;
  /** False for a certificate authority, and for a key that may sign only in other namespaces. */
  signsFlights: boolean;
  fromMs: number;
  untilMs: number;
}

/** Whether a pattern with `*` and `?` matches all of `text`. */
function matches(pattern: string, text: string): boolean {
  let ends = [0];
  for (const symbol of pattern) {
    const first = ends[0] ?? text.length + 1;
    ends =
      symbol === '*'
        ? Array.from({ length: text.length + 1 - first }, (_, i) => first + i)
        : ends.filter((at) => at < text.length && (symbol === '?' || symbol === text[at])).map((at) => at + 1);
  }
  return ends.includes(text.length);
}

function allowsFlights(patterns: readonly string[]): boolean {
  const barred = patterns.some((pattern) => pattern.startsWith('!') && matches(pattern.slice(1), NAMESPACE));
  return !barred && patterns.some((pattern) => matches(pattern, NAMESPACE));
}

function parseTime(text: string): number {
  const [, year, month, day, hour = '00', minute = '00', second = '00', utc] = TIME.exec(text) ?? [];
  const ms = year ? Date.parse(`${year}-${month}-${day}T${hour}:${minute}:${second}${utc ? 'Z' : ''}`) : Number.NaN;
  if (Number.isNaN(ms)) throw new Error('has a time that is not YYYYMMDD[HHMM[SS]][Z]. Correct it');
  return ms;
}

function applyOption(signer: AllowedSigner, option: string): void {
  const [, name = option, value = ''] = /^([\w-]+)="([^"]*)"$/.exec(option) ?? [];
  const known = name.toLowerCase();
  if (known === 'cert-authority') signer.signsFlights = false;
  else if (known === 'namespaces') signer.signsFlights &&= allowsFlights(value.split(','));
  else if (known === 'valid-after') signer.fromMs = parseTime(value);
  else if (known === 'valid-before') signer.untilMs = parseTime(value);
  else throw new Error(`has an unknown option, or one whose value is not in "quotes". ${FORM}`);
}

function parseLine(line: string): AllowedSigner {
  const [principals = '', ...words] = line.match(WORD) ?? [];
  const options = KEY_TYPE.test(words[0] ?? '') ? '' : (words.shift() ?? '');
  const [type = '', encoded = ''] = words;
  if (!KEY_TYPE.test(type)) throw new Error(`lacks a name or a public key. ${FORM}`);
  const blob = Buffer.from(encoded, 'base64');
  const key = new WireReader(blob, 'has a damaged key. Copy it again from the .pub file');
  key.check(key.text() === type && (type !== ED25519 || key.string().length === 32));
  if (type === ED25519) key.end();
  const name = principals.replaceAll('"', '');
  const signer = { principals: name, blob, signsFlights: true, fromMs: 0, untilMs: Number.POSITIVE_INFINITY };
  for (const option of options.match(OPTION) ?? []) applyOption(signer, option);
  return signer;
}

export function parseSigners(text: string): AllowedSigner[] {
  if (text.includes('PRIVATE KEY-----')) throw new Error(`it is a private key. ${FORM}`);
  const signers = text.split(/\r\n?|\n/).flatMap((line, index) => {
    try {
      return /^\s*(#|$)/.test(line) ? [] : parseLine(line);
    } catch (error) {
      throw new Error(`line ${index + 1} ${(error as Error).message}`);
    }
  });
  if (signers.length === 0) throw new Error(`it names no key. ${FORM}`);
  return signers;
}

export function readSigners(path: string): AllowedSigner[] {
  try {
    return parseSigners(decodeText(readSmallFile(path, 4)));
  } catch (error) {
    throw new Error(`Cannot use the signers in ${path}: ${readFailure(error).replace(/([^.])$/, '$1.')}`);
  }
}

/** Whose key this is. Throws unless it may sign flights now: a flight's own date is the signer's word. */
export function principalsOf(signers: readonly AllowedSigner[], blob: Buffer, nowMs: number): string {
  const listed = signers.filter((signer) => signer.blob.equals(blob));
  const allowed = listed.find(
    ({ signsFlights, fromMs, untilMs }) => signsFlights && nowMs >= fromMs && nowMs <= untilMs,
  );
  if (allowed) return allowed.principals;
  const why = listed.some(({ signsFlights }) => signsFlights) ? 'is not valid now' : `may not sign "${NAMESPACE}"`;
  throw new Error(`its key, ${fingerprintOf(blob)}, ${listed.length > 0 ? why : 'is not among the signers'}`);
}
