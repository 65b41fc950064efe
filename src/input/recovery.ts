// Where reading can go on after a broken document.
import {
  BACKSLASH,
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  COMMA,
  isSpace,
  NEWLINE,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
  skipSpace,
} from './json-syntax';

/** Just past the bracket that balances the one at `start`, if it is on the same line. Goes by brackets and quotes alone. */
function balancedEnd(bytes: Buffer, start: number): number | undefined {
  let [depth, isInString] = [0, false];
  for (let at = start; at < bytes.length && bytes[at] !== NEWLINE; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) isInString = !isInString;
    else if (isInString) at += byte === BACKSLASH ? 1 : 0;
    else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) depth++;
    else if (depth === 0 && (byte === COMMA || byte === CLOSE_ARRAY)) return at;
    else if ((byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) && --depth <= 0) return at + 1;
  }
  return undefined;
}

/** The start of the next line that is indented no deeper than `indent` and does not go on with a document. */
function nextDocumentLine(bytes: Buffer, start: number, indent: number, isInArray: boolean): number | undefined {
  for (let line = bytes.indexOf(NEWLINE, start) + 1; line > 0; line = bytes.indexOf(NEWLINE, line) + 1) {
    const first = skipSpace(bytes, line);
    if (first >= bytes.length) break;
    if (first - line > indent) continue;
    const byte = bytes[first];
    const closesArray = isInArray && byte === CLOSE_ARRAY && (first - line < indent || indent === 0);
    if (
      closesArray ||
      (isInArray ? byte === OPEN_OBJECT : byte !== CLOSE_OBJECT && byte !== CLOSE_ARRAY && byte !== QUOTE)
    )
      return first;
  }
  return undefined;
}

/** Where the document after the broken one at `start` begins. `indent` is the broken one's column. */
export function nextDocument(bytes: Buffer, start: number, indent: number, isInArray: boolean): number | undefined {
  const end = isInArray || bytes[start] === OPEN_OBJECT ? balancedEnd(bytes, start) : undefined;
  if (end !== undefined) {
    const after = skipSpace(bytes, end);
    if (isInArray && bytes[after] === COMMA) return after + 1;
    if (end > start && bytes[after] === (isInArray ? CLOSE_ARRAY : OPEN_OBJECT)) return after;
  }
  return nextDocumentLine(bytes, start, indent, isInArray);
}

/** The offset of the last byte before `end` that is not white space. */
export function lastContent(bytes: Buffer, end: number): number {
  let at = end - 1;
  while (at > 0 && isSpace(bytes[at])) at--;
  return at;
}
