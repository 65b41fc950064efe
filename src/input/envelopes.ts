// The pages in which the REST API and the SDKs wrap documents.
import { OPEN_ARRAY, OPEN_OBJECT, partsOf, scanValue, skipSpace } from './json-syntax';

/** An object with any other property is a document, whatever else it has. */
const PAGE_PROPERTY =
  /^(_rid|_count|count|_?continuation(Token)?|headers|hasMoreResults|requestCharge|activityId|correlatedActivityId|(query|index)Metrics|diagnostics|statusCode)$/i;

const nameAt = (bytes: Buffer, [start, end]: readonly [number, number]): string =>
  bytes.toString('utf8', start + 1, end - 1);

/** Where the array of documents starts, if the valid object at `start` is a page. */
export function documentsOfPage(bytes: Buffer, start: number): number | undefined {
  if (bytes[start] !== OPEN_OBJECT) return undefined;
  const values = new Map<string, number>();
  let name: string | undefined;
  for (const part of partsOf(bytes, start)) {
    if (name !== undefined) values.set(name, part[0]);
    name = name === undefined ? nameAt(bytes, part) : undefined;
    if (name !== undefined && name !== 'Documents' && name !== 'resources' && !PAGE_PROPERTY.test(name))
      return undefined;
  }
  const list = values.has('_count') && values.has('Documents') ? values.get('Documents') : values.get('resources');
  if (list === undefined || bytes[list] !== OPEN_ARRAY) return undefined;
  // Alone, a list of strings called resources is more likely a document's own.
  return values.size > 1 || /[{\]]/.test(String.fromCharCode(bytes[skipSpace(bytes, list + 1)])) ? list : undefined;
}

/** The same for an object that is too large to hold, judged by what comes before its array. */
export function documentsOfLargePage(bytes: Buffer, start: number): number | undefined {
  if (bytes[start] !== OPEN_OBJECT) return undefined;
  for (let at = skipSpace(bytes, start + 1); ;) {
    const nameEnd = scanValue(bytes, at);
    if (typeof nameEnd !== 'number' || nameEnd < 0) return undefined;
    const name = nameAt(bytes, [at, nameEnd]);
    const value = skipSpace(bytes, skipSpace(bytes, nameEnd) + 1);
    if (name === 'Documents' || name === 'resources') return bytes[value] === OPEN_ARRAY ? value : undefined;
    const end = PAGE_PROPERTY.test(name) ? scanValue(bytes, value) : undefined;
    if (typeof end !== 'number' || end < 0) return undefined;
    at = skipSpace(bytes, skipSpace(bytes, end) + 1);
  }
}
