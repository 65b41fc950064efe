// Documents in batches, each of which SQLite parses as one small JSON array.
import { isUtf8 } from 'node:buffer';
import { CLOSE_ARRAY, COMMA, countLines, NEWLINE, OPEN_ARRAY, OPEN_OBJECT } from './json-syntax';

/** The bytes that stand between two documents of a file. The second starts `opening` bytes into the marker. */
export interface Layout {
  readonly kind: 'lines' | 'elements';
  readonly marker: string;
  readonly opening: number;
}

export type Batch =
  /** Bytes that were cut at the layout's marker, unread. They hold whole documents only if SQLite finds them valid. */
  | { readonly kind: 'guessed'; readonly bytes: Uint8Array; readonly layout: Layout }
  /** Arrays of documents that the scanner has checked. */
  | { readonly kind: 'checked'; readonly arrays: readonly Uint8Array[] }
  /** Checked documents that are large or are not objects, and so go through a table. */
  | { readonly kind: 'unusual'; readonly documents: readonly Uint8Array[] };

/** An array of this size, parsed, stays in the processor's cache. */
export const SLICE_BYTES = 32 * 1024;
/** SQLite copies an element each time that it is used, which is quadratic for a large one with a large array. */
const LARGEST_USUAL = 256 * 1024;

/** The bytes are not what was guessed, and must go to the scanner. */
export class WrongGuess extends Error {}

export const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** A JSON array, and how many elements it must have. It is good until the next one is asked for. */
export type Slice = [text: Uint8Array, count: number | null];

let scratch: Buffer | undefined;

function bracketed(bytes: Buffer, start: number, end: number): Buffer {
  if (end - start > LARGEST_USUAL) throw new WrongGuess();
  scratch ??= Buffer.allocUnsafeSlow(LARGEST_USUAL + 2);
  scratch[0] = OPEN_ARRAY;
  scratch[bytes.copy(scratch, 1, start, end) + 1] = CLOSE_ARRAY;
  return scratch.subarray(0, end - start + 2);
}

function* lineSlices(bytes: Buffer, tally: { lines: number }): Generator<Slice> {
  let start = 0;
  let breaks: number[] = [];
  for (let at = bytes.indexOf(NEWLINE); at >= 0; at = bytes.indexOf(NEWLINE, at + 1)) {
    tally.lines++;
    const isLast = at + 1 === bytes.length;
    if (!isLast && bytes[at + 1] !== OPEN_OBJECT) continue;
    if (!isLast && at - start < SLICE_BYTES) breaks.push(at - start + 1);
    else {
      const text = bracketed(bytes, start, at);
      for (const position of breaks) text[position] = COMMA;
      // Without the count, a line that is cut off could merge with the next into one valid document.
      yield [text, breaks.length + 1];
      [start, breaks] = [at + 1, []];
    }
  }
}

function* elementSlices(bytes: Buffer, { marker, opening }: Layout, tally: { lines: number }): Generator<Slice> {
  for (let start = 0; start < bytes.length;) {
    const found = bytes.indexOf(marker, start + SLICE_BYTES, 'latin1');
    const next = found < 0 ? bytes.length : found + opening;
    tally.lines += countLines(bytes, start, next);
    yield [bracketed(bytes, start, next - opening + 1), null];
    start = next;
  }
}

/** Adds the lines of a guessed batch to the tally as it goes. */
export function* slicesOf(batch: Batch & { kind: 'guessed' | 'checked' }, tally: { lines: number }): Generator<Slice> {
  if (batch.kind === 'checked') return yield* batch.arrays.map((text): Slice => [text, null]);
  const bytes = asBuffer(batch.bytes);
  // SQLite would take a zero byte for the end of the text.
  if (!isUtf8(bytes) || bytes.includes(0)) throw new WrongGuess();
  yield* batch.layout.kind === 'lines' ? lineSlices(bytes, tally) : elementSlices(bytes, batch.layout, tally);
}

function arrayOf(documents: readonly Buffer[], size: number): Uint8Array {
  const text = new Uint8Array(size + documents.length + 1);
  let at = 0;
  for (const document of documents) {
    text[at] = at === 0 ? OPEN_ARRAY : COMMA;
    text.set(document, at + 1);
    at += document.length + 1;
  }
  text[at] = CLOSE_ARRAY;
  return text;
}

/** Copies checked documents into batches, in their order. */
export function batchesOf(documents: readonly Buffer[], batchBytes: number): Batch[] {
  if (documents.some((document) => document[0] !== OPEN_OBJECT || document.length > LARGEST_USUAL)) {
    return [{ kind: 'unusual', documents: documents.map((document) => Buffer.from(document)) }];
  }
  const batches: Uint8Array[][] = [];
  let [first, size, filled] = [0, 0, Infinity];
  documents.forEach((document, index) => {
    size += document.length;
    if (size < Math.min(SLICE_BYTES, batchBytes) && index + 1 < documents.length) return;
    if (filled >= batchBytes) {
      batches.push([]);
      filled = 0;
    }
    batches[batches.length - 1].push(arrayOf(documents.slice(first, index + 1), size));
    [first, size, filled] = [index + 1, 0, filled + size];
  });
  return batches.map((arrays) => ({ kind: 'checked', arrays }));
}
