import { positionOf } from '../errors';
import { lower, type Lowered } from '../lower';
import type { Note, Remark } from '../notes';
import { formatSelect, type Mapping } from '../sql/format';
import { printMapped } from '../sql/print';
import { bindText, locating, type BoundQuery } from './bind-text';
import { DEFAULT_COLUMN, type Options } from './options';

export interface Translation {
  /** One formatted statement for SQLite 3.40 or later, with a row of JSON text for each result. */
  readonly sql: string;
  /** The functions that must be registered to run it. */
  readonly helpers: string[];
  readonly notes: Note[];
}

export interface MappedTranslation extends Translation {
  /** Which stretch of the query made which stretch of the SQL. */
  readonly mappings: Mapping[];
}

/** SQLite before 3.46 has 100 entries on its parser's stack, and needs a few for the innermost term. */
const DEEPEST_PORTABLE = 94;

export const noteOf = (text: string, remark: Remark): Note => ({ ...remark, ...positionOf(text, remark.span.start) });

export function printQuery({ text, query, remarks: bound }: BoundQuery, options: Options): MappedTranslation {
  const lowerAs = (flat: boolean): Lowered =>
    locating(text, () =>
      lower(query, { engine: false, flat, table: () => ({ column: options.column ?? DEFAULT_COLUMN }) }),
    );
  const readable = lowerAs(false);
  const lowered = printMapped(readable.select).depth > DEEPEST_PORTABLE ? lowerAs(true) : readable;
  const { text: statement, mappings, depth } = formatSelect(lowered.select);
  const remarks = [...bound, ...lowered.remarks];
  for (const [name, span] of lowered.helpers) {
    remarks.push({
      kind: 'helper',
      message: `${name} is not part of SQLite: add it to the connection with registerHelpers.`,
      span,
    });
  }
  if (depth > DEEPEST_PORTABLE) {
    remarks.push({
      kind: 'depth',
      message: 'This SQL nests too deep for the parser of SQLite before 3.46; `cosmolite query` runs it.',
      span: { start: 0, end: 0 },
    });
  }
  const comments = remarks
    .filter(({ kind }) => kind !== 'slip' && kind !== 'extension')
    .map(({ message }) => `-- ${message}\n`)
    .join('');
  const shifted = mappings.map(({ sql, query: span }) => ({
    sql: { start: sql.start + comments.length, end: sql.end + comments.length },
    query: span,
  }));
  return {
    sql: `${comments}${statement};`,
    helpers: [...lowered.helpers.keys()],
    notes: remarks.map((remark) => noteOf(text, remark)),
    mappings: shifted,
  };
}

/** Like `translate`, and says which piece of the query made which piece of the SQL. */
export const translateMapped = (query: string, options: Options = {}): MappedTranslation =>
  printQuery(bindText(query, options), options);

/** The SQLite SQL for a query. Reads no data. */
export function translate(query: string, options: Options = {}): Translation {
  const { sql, helpers, notes } = translateMapped(query, options);
  return { sql, helpers, notes };
}
