// Building, listing and dropping the indexes that Cosmolite makes. No other index is touched.
import { quoteName } from '../sql/quote';
import type { Connection } from './connection';
import { OWN_PREFIX } from './containers';
import { createMemberTable, dropMemberTable, isCurrent, memberTableName, memberTables } from './member-tables';
import { indexName, type Planner } from './planner';

export interface IndexInfo {
  readonly name: string;
  readonly container: string;
  /** `members` is a table of an array's elements; the indexes on it name that array. */
  readonly kind: 'index' | 'members';
  readonly array?: string;
  /** The JSON paths that it holds, leading ones first. */
  readonly paths: readonly string[];
}

export function listIndexes(connection: Connection): IndexInfo[] {
  const members = memberTables(connection);
  const rows = connection.db
    .prepare("SELECT name, tbl_name, sql FROM sqlite_master WHERE type = 'index' AND name GLOB ?")
    .raw()
    .all(`${OWN_PREFIX}index_*`) as string[][];
  return [
    ...members.map(({ name, container, path }): IndexInfo => ({
      name,
      container,
      kind: 'members',
      array: path,
      paths: [path],
    })),
    ...rows.map(([name, table, sql]): IndexInfo => {
      const owner = members.find((member) => member.name === table);
      const paths = Array.from(sql.matchAll(/'(\$(?:[^']|'')*)'/g), ([, path]) =>
        path.replaceAll("''", "'").replace('$', () => (owner ? `${owner.path}[]` : '$')),
      );
      return {
        name,
        container: owner?.container ?? table,
        kind: 'index',
        array: owner?.path,
        paths: [...new Set(paths)],
      };
    }),
  ];
}

/** The steps that would build what the query lacks, each with the name of what it makes. */
export function missingIndexes(connection: Connection, planner: Planner): { name: string; build: () => void }[] {
  const { arrays, indexes } = planner.wishes();
  const current = new Set(
    memberTables(connection)
      .filter((table) => isCurrent(connection, table))
      .map(({ name }) => name),
  );
  const stale = arrays.filter(({ container, path }) => !current.has(memberTableName(container, path)));
  const rebuilt = new Set(stale.map(({ container, path }) => memberTableName(container, path)));
  const present = new Set(listIndexes(connection).map(({ name }) => name));
  const wanted = new Map(
    indexes
      .filter((advice) => rebuilt.has(advice.table) || !present.has(indexName(advice)))
      .map((advice) => [indexName(advice), advice]),
  );
  return [
    ...stale.map(({ container, path }) => ({
      name: memberTableName(container, path),
      build: () => createMemberTable(connection, container, path),
    })),
    ...Array.from(wanted, ([name, { table, terms }]) => ({
      name,
      build: () => void connection.db.exec(`CREATE INDEX ${name} ON ${quoteName(table)} (${terms.join(', ')})`),
    })),
  ];
}

export function dropIndexes(connection: Connection, names: readonly string[]): void {
  const { db } = connection;
  for (const { name, kind } of listIndexes(connection).filter((index) => names.includes(index.name))) {
    if (kind === 'members') dropMemberTable(connection, name);
    else db.exec(`DROP INDEX IF EXISTS ${quoteName(name)}`);
  }
  if (memberTables(connection).length > 0) return;
  for (const name of db
    .prepare('SELECT name FROM sqlite_master WHERE name GLOB ?')
    .pluck()
    .all(`${OWN_PREFIX}keep_*`) as string[])
    db.exec(`DROP INDEX ${quoteName(name)}`);
}
