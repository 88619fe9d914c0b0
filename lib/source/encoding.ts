import { isSameBytes, latin1Text, utf8Bytes, utf8Text } from './bytes';
import { onDemand } from './on-demand';

/** How a file's text is saved, so that new text can be saved the same way. */
export interface Encoding {
  name: string;
  bom: boolean;
  /** Lines end in a lone carriage return, which the text shows as a line feed. */
  carriageReturns: boolean;
}

export interface Reading {
  text: string;
  encoding: Encoding;
}

function wideEncoding(bytes: Uint8Array): string | undefined {
  if (!bytes.subarray(0, 4).some((byte) => byte === 0 || byte === 0xfe)) return undefined;
  const head = [...bytes.subarray(0, 4)].map((byte) => byte.toString(16).padStart(2, '0')).join('');
  if (/^(fffe|..00)0000/.test(head)) return 'utf-32le';
  if (/^0000(feff|00)/.test(head)) return 'utf-32be';
  if (/^(fffe|..00)/.test(head)) return 'utf-16le';
  return /^(feff|00)/.test(head) ? 'utf-16be' : undefined;
}

/**
 * The second byte of a Shift JIS, GBK or Big5 character can be a backslash or a brace, so those must be read as what
 * they are. Every other code page keeps ASCII apart, and reading it as Windows-1252 or Latin-1 loses nothing.
 */
function codePages(bytes: Uint8Array): string[] {
  const double = ['shift_jis', 'gbk', 'big5'];
  const single = ['windows-1252', 'latin1'];
  const looksDouble = /[\x81-\x9f][\x40-\xfc]|[\x81-\xfe]{2}/.test(latin1Text(bytes));
  return looksDouble ? [...double, ...single] : [...single, ...double];
}

function read(decoded: string, name: string): Reading {
  const bom = decoded.startsWith('\uFEFF');
  const text = bom ? decoded.slice(1) : decoded;
  const carriageReturns = !text.includes('\n') && text.includes('\r');
  return { text: carriageReturns ? text.replaceAll('\r', '\n') : text, encoding: { name, bom, carriageReturns } };
}

/** The ways to read these bytes that give the very same bytes when saved again, the likeliest first. */
export function* readings(bytes: Uint8Array): Generator<Reading> {
  const wide = wideEncoding(bytes);
  const plain = wide ? undefined : utf8Text(bytes);
  if (plain !== undefined) {
    yield read(plain, 'utf-8');
    return;
  }
  for (const name of wide ? [wide] : codePages(bytes)) {
    const reading = read(onDemand.iconv().decode(bytes, name, { stripBOM: false }), name);
    if (isSameBytes(encode(reading.text, reading.encoding), bytes)) yield reading;
  }
}

export function encode(text: string, { name, bom, carriageReturns }: Encoding): Uint8Array {
  const saved = (bom ? '\uFEFF' : '') + (carriageReturns ? text.replaceAll('\n', '\r') : text);
  return name === 'utf-8' ? utf8Bytes(saved) : onDemand.iconv().encode(saved, name, { addBOM: false });
}

/** The text as it most likely reads, without the cost of parsing it. */
export const likelyText = (bytes: Uint8Array): string => readings(bytes).next().value?.text ?? latin1Text(bytes);
