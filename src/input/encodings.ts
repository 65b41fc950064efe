// Text encodings. What a file marks is followed; a legacy code page is never guessed.
import { isUtf8 } from 'node:buffer';
import type Iconv from 'iconv-lite';
import { DataError, UsageError } from '../errors';

export const NOT_UTF8 =
  'the bytes are not UTF-8, and are probably in a legacy code page. Name it with --encoding, as in --encoding windows-1252';

const MARKS: readonly (readonly [string, string])[] = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

/** JSON and queries start with ASCII, so without a byte-order mark the zero bytes show a wide encoding. */
const ZERO_PATTERNS: Readonly<Record<string, string>> = {
  x000: 'utf-32le',
  '000x': 'utf-32be',
  x0x0: 'utf-16le',
  '0x0x': 'utf-16be',
};

/** The encoding that the first bytes show, or else the one that was asked for, or else UTF-8. */
export function encodingOf(head: Buffer, asked = 'utf-8'): string {
  const hex = head.toString('hex', 0, 4);
  const zeros = Array.from(head.subarray(0, 4), (byte) => (byte === 0 ? '0' : 'x')).join('');
  return (
    MARKS.find(([mark]) => hex.startsWith(mark))?.[1] ??
    ZERO_PATTERNS[zeros] ??
    (/^utf-?8$/i.test(asked) ? 'utf-8' : asked)
  );
}

// eslint-disable-next-line @typescript-eslint/no-require-imports -- its tables are large, and most input is UTF-8
const iconv = (): typeof Iconv => require('iconv-lite');

export function checkEncoding(name: string | undefined): void {
  if (name !== undefined && !iconv().encodingExists(name))
    throw new UsageError(`There is no encoding called ${name}. Try one such as windows-1252, iso-8859-2 or shift_jis.`);
}

/** Decodes a chunk at a time; call it without one at the end. Throws where a byte has no meaning in the encoding. */
export function decoderFor(encoding: string): (chunk?: Buffer) => string {
  const failure = (): DataError =>
    new DataError(`the bytes are not valid ${encoding}: the file is cut off, or in another encoding`);
  if (/^utf-16[lb]e$/.test(encoding)) {
    const decoder = new TextDecoder(encoding, { fatal: true });
    return (chunk) => {
      try {
        return decoder.decode(chunk, { stream: chunk !== undefined });
      } catch {
        throw failure();
      }
    };
  }
  const decoder = iconv().getDecoder(encoding as Iconv.Encoding);
  return (chunk) => {
    const text = (chunk ? decoder.write(chunk) : decoder.end()) ?? '';
    if (text.includes('\ufffd') && !encoding.startsWith('utf')) throw failure();
    return text;
  };
}

/** A whole text, without its byte-order mark. */
export function decodeText(bytes: Buffer, asked?: string): string {
  const encoding = encodingOf(bytes, asked);
  if (encoding === 'utf-8') {
    if (!isUtf8(bytes)) throw new DataError(NOT_UTF8);
    return bytes.toString().replace(/^\ufeff/, '');
  }
  const decode = decoderFor(encoding);
  return decode(bytes) + decode();
}
