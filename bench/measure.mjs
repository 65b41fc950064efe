import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const beside = (path) => fileURLToPath(import.meta.resolve(path));

// Extra certificates slow every start of Node, which would flatter each ratio to a bare start.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

/** Runs node, and gives its output and its peak memory. With `discards`, the output is not kept. */
export function node(args, { discards = false } = {}) {
  const stdio = ['ignore', discards ? 'ignore' : 'pipe', 'pipe', 'pipe'];
  const run = spawnSync(process.execPath, args, { stdio, env, encoding: 'utf8', maxBuffer: 1 << 30 });
  if (run.status !== 0) throw new Error(`node ${args.join(' ')} failed:\n${run.stderr}`);
  return { stdout: run.stdout, megabytes: Number(run.output[3]) / 1024 };
}

export const cosmolite = (...args) => node([beside('../dist/bin.js'), ...args]);
export const duckdb = (database, sql) => node([beside('./duckdb.cjs'), database, sql]);
export const cosmoliteMemory = (...args) =>
  node(['--require', beside('./peak-memory.cjs'), beside('../dist/bin.js'), ...args], { discards: true }).megabytes;

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
export const geometricMean = (numbers) =>
  Math.exp(numbers.reduce((sum, number) => sum + Math.log(number), 0) / numbers.length);

/** Runs the contenders in turn, so that a slow spell of the machine falls on all. Gives each one's median and last result. */
export async function race(rounds, ...contenders) {
  const records = contenders.map(() => ({ times: [] }));
  for (let round = 0; round < rounds; round++) {
    for (const [index, contender] of contenders.entries()) {
      const start = performance.now();
      records[index].result = await contender();
      records[index].times.push(performance.now() - start);
    }
  }
  return records.map(({ times, result }) => ({ ms: median(times), result }));
}

/** DuckDB gives null for what is missing, and sums in another order. */
function normalized(rows) {
  const plain = (_, value) =>
    typeof value === 'number' || typeof value === 'bigint'
      ? Number(Number(value).toPrecision(11))
      : (value ?? undefined);
  return rows
    .map((row) => JSON.stringify(row, plain))
    .sort()
    .join('\n');
}

export function assertAgree(name, ours, theirs) {
  if (ours.length === 0 || normalized(ours) !== normalized(theirs))
    throw new Error(`The answers to "${name}" differ, or are empty.`);
}

export const shown = (number) => (number >= 100 ? number.toFixed(0) : number.toPrecision(number >= 10 ? 3 : 2));

export function printTable(title, header, rows) {
  const line = (cells) => `| ${cells.map((cell) => (typeof cell === 'number' ? shown(cell) : cell)).join(' | ')} |`;
  console.log(
    [
      `\n### ${title}\n`,
      line(header),
      line(header.map((_, index) => (index > 0 ? '--:' : '---'))),
      ...rows.map(line),
    ].join('\n'),
  );
}
