// A batch of documents as something that SQL can read FROM.
import { codeOf } from '../errors';
import { slicesOf, WrongGuess, type Batch, type Slice } from '../input/batches';
import { and, cases, cast, column, fn, fromFunction, fromTable, op } from '../sql/build';
import type { FromItem, Sql } from '../sql/tree';
import type { Connection } from './connection';

const SLICES = 'cosmolite_slices';

/** The documents, in the `value` column of the alias. The statement fails unless each slice is strict JSON and all objects. */
export function batchRows(
  alias: string,
  each: 'json_each' | 'jsonb_each' = 'jsonb_each',
): { from: FromItem[]; where: Sql[] } {
  const text = cast(column(SLICES, 'text'), 'TEXT');
  const count = column(SLICES, 'count');
  // SQLite caches the parse, so the three calls cost one.
  const isSound = and(
    fn('json_valid', text),
    op(fn('ifnull', count, fn('json_array_length', text)), '=', fn('json_array_length', text)),
  );
  const reject = fn('cosmolite_wrong_guess');
  return {
    from: [fromTable(SLICES), fromFunction(each, [cases([[isSound, fn('jsonb', text)]], reject)], alias)],
    where: [fn('ifnull', fn('nullif', op(column(alias, 'type'), '=', 'object'), 0), reject)],
  };
}

export class BatchTable {
  private slices: Iterator<Slice> = [][Symbol.iterator]();

  constructor({ db }: Connection) {
    const next = (): IteratorResult<Slice> => this.slices.next();
    db.table(SLICES, {
      columns: ['text', 'count'],
      *rows() {
        for (let slice = next(); !slice.done; slice = next()) yield slice.value;
      },
    });
    db.function('cosmolite_wrong_guess', () => {
      throw new WrongGuess();
    });
  }

  /** Lets `run` read the batch, once. Gives nothing if a guessed batch fails, for whatever reason: the scanner will tell. */
  read<T>(batch: Batch & { kind: 'guessed' | 'checked' }, run: () => T): { result: T; lines: number } | undefined {
    const tally = { lines: 0 };
    this.slices = slicesOf(batch, tally);
    try {
      return { result: run(), lines: tally.lines };
    } catch (error) {
      if (batch.kind === 'guessed' && !/^SQLITE_(FULL|IOERR)/.test(codeOf(error))) return undefined;
      throw error;
    }
  }
}
