import { spawnSync } from 'node:child_process';

/** The stock shell, which runs the printed SQL. Tests that need it are skipped where it is not installed, except in CI. */
export const hasSqlite3 = Boolean(process.env.CI) || spawnSync('sqlite3', ['-version']).status === 0;
export const testWithSqlite3 = hasSqlite3 ? test : test.skip;

export function sqlite3(input, database = ':memory:') {
  return spawnSync('sqlite3', ['-batch', database], { input, encoding: 'utf8', maxBuffer: 1 << 30 });
}

export const tableOf = (name, texts) =>
  `CREATE TABLE "${name}" (doc TEXT);\n${texts.map((text) => `INSERT INTO "${name}" VALUES ('${text.replaceAll("'", "''")}');\n`).join('')}`;

/** The rows of a printed statement, over containers of documents or in a database file. */
export function runPrinted(sql, data) {
  const tables =
    typeof data === 'string'
      ? []
      : Object.entries(data).map(([name, documents]: [string, unknown[]]) =>
          tableOf(
            name,
            documents.map((document) => JSON.stringify(document)),
          ),
        );
  const { stdout, stderr } = sqlite3(tables.join('') + sql, typeof data === 'string' ? data : undefined);
  if (stderr) throw new Error(stderr);
  return stdout
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));
}
