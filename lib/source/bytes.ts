const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
/** Few enough to be the arguments of one call. */
const CHUNK = 8192;

export const utf8Bytes = (text: string): Uint8Array => encoder.encode(text);

/** The text of these bytes, if they are UTF-8. */
export function utf8Text(bytes: Uint8Array): string | undefined {
  try {
    return decoder.decode(bytes);
  } catch {
    return undefined;
  }
}

/** One character for each byte. */
export function latin1Text(bytes: Uint8Array): string {
  const ascii = utf8Text(bytes);
  if (ascii?.length === bytes.length) return ascii;
  let text = '';
  for (let at = 0; at < bytes.length; at += CHUNK)
    text += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + CHUNK));
  return text;
}

export function latin1Bytes(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

export function isSameBytes(one: Uint8Array, other: Uint8Array): boolean {
  if (one.length !== other.length) return false;
  for (let at = 0; one !== other && at < one.length; at++) if (one[at] !== other[at]) return false;
  return true;
}
