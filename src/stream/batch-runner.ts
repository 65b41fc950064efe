// Runs a query's per-batch statement. Workers load this, so it must not import the compiler.
import Database from 'better-sqlite3';
import type { Batch } from '../input/batches';
import type { Outcome } from '../input/read';
import { BatchTable } from '../store/batch-table';
import { connect } from '../store/connection';

/** What a worker needs to know of a query. */
export interface Job {
  readonly sql: string;
  /** Reads nothing from the slices, but checks them. */
  readonly checkSql: string;
  /** The rows are results, each one text; otherwise they are lists of columns for the merge. */
  readonly isFinal: boolean;
  /** A batch that gives this many rows is the last that is needed. */
  readonly enough?: number;
}

export type PartialRows = unknown[];

export class BatchRunner {
  readonly connection = connect(new Database(':memory:'));
  private readonly table = new BatchTable(this.connection);
  private statement?: Database.Statement;
  private check?: Database.Statement;

  constructor(private readonly job: Job) {}

  /** Integers come as bigints, so that they go back into SQLite as the integers that they were. */
  prepare(sql: string): Database.Statement {
    const statement = this.connection.db.prepare(sql);
    return this.job.isFinal ? statement.pluck() : statement.raw().safeIntegers();
  }

  run(batch: Batch & { kind: 'guessed' | 'checked' }): Outcome<PartialRows> | undefined {
    return this.table.read(batch, () => {
      const rows = (this.statement ??= this.prepare(this.job.sql)).all();
      // A filter that is always false reads no slice, and the input must be checked all the same.
      if (rows.length < (this.job.enough ?? Infinity))
        (this.check ??= this.connection.db.prepare(this.job.checkSql)).get();
      return rows;
    });
  }
}
