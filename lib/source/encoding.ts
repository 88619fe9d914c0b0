import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import type * as Iconv from 'iconv-lite';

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

const iconv = (): typeof Iconv => createRequire(__filename)('iconv-lite') as typeof Iconv;

function wideEncoding(bytes: Buffer): string | undefined {
  const head = bytes.subarray(0, 4).toString('hex');
  if (/^(fffe|..00)0000/.test(head)) return 'utf-32le';
  if (/^0000(feff|00)/.test(head)) return 'utf-32be';
  if (/^(fffe|..00)/.test(head)) return 'utf-16le';
  return /^(feff|00)/.test(head) ? 'utf-16be' : undefined;
}

/**
 * The second byte of a Shift JIS, GBK or Big5 character can be a backslash or a brace, so those must be read as what
 * they are. Every other code page keeps ASCII apart, and reading it as Windows-1252 or Latin-1 loses nothing.
 */
function codePages(bytes: Buffer): string[] {
  const double = ['shift_jis', 'gbk', 'big5'];
  const single = ['windows-1252', 'latin1'];
  const looksDouble = /[\x81-\x9f][\x40-\xfc]|[\x81-\xfe]{2}/.test(bytes.toString('latin1'));
  return looksDouble ? [...double, ...single] : [...single, ...double];
}

function read(decoded: string, name: string): Reading {
  const bom = decoded.startsWith('\uFEFF');
  const text = bom ? decoded.slice(1) : decoded;
  const carriageReturns = !text.includes('\n') && text.includes('\r');
  return { text: carriageReturns ? text.replaceAll('\r', '\n') : text, encoding: { name, bom, carriageReturns } };
}

/** The ways to read these bytes that give the very same bytes when saved again, the likeliest first. */
export function* readings(bytes: Buffer): Generator<Reading> {
  const wide = wideEncoding(bytes);
  if (!wide && isUtf8(bytes)) {
    yield read(bytes.toString('utf8'), 'utf-8');
    return;
  }
  for (const name of wide ? [wide] : codePages(bytes)) {
    const reading = read(iconv().decode(bytes, name, { stripBOM: false }), name);
    if (encode(reading.text, reading.encoding).equals(bytes)) yield reading;
  }
}

export function encode(text: string, { name, bom, carriageReturns }: Encoding): Buffer {
  const saved = (bom ? '\uFEFF' : '') + (carriageReturns ? text.replaceAll('\n', '\r') : text);
  return name === 'utf-8' ? Buffer.from(saved) : iconv().encode(saved, name, { addBOM: false });
}

export const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);

/** The text as it most likely reads, without the cost of parsing it. */
export const likelyText = (bytes: Uint8Array): string =>
  readings(asBuffer(bytes)).next().value?.text ?? asBuffer(bytes).toString('latin1');
