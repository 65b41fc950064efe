// DuckDB as a whole process, on all cores: runs the statements, and prints the last one's rows as JSON.
// It is CommonJS because that loads DuckDB fastest. Usage: node duckdb.cjs DATABASE SQL
const { DuckDBInstance } = require('@duckdb/node-api');

async function main(database, sql) {
  const instance = await DuckDBInstance.create(database);
  const connection = await instance.connect();
  const rows = (await connection.runAndReadAll(sql)).getRowObjectsJS();
  process.stdout.write(JSON.stringify(rows, (_, value) => (typeof value === 'bigint' ? Number(value) : value)));
  connection.closeSync();
  instance.closeSync();
}

void main(process.argv[2], process.argv[3]);
