import { translate } from '../../src';
import { answer, errorOf } from '../support/queries';

const repeated = (count, make, separator) => Array.from({ length: count }, (_, index) => make(index)).join(separator);
const nested = (depth, pattern, core) =>
  Array.from({ length: depth }).reduce((inner: string) => pattern.replace('#', inner), core);
const c = [{ n: 7, s: 'abc', l: [1], d: '2025-01-31' }];

test('long lists and chains run, in the engine and in sqlite3', () => {
  expect(answer(`SELECT VALUE c.n FROM c WHERE c.n IN (${repeated(10_000, (n) => n, ',')})`, { c })).toEqual([7]);
  expect(answer(`SELECT VALUE c.n FROM c WHERE ${repeated(2000, (n) => `c.n = ${n}`, ' OR ')}`, { c })).toEqual([7]);
  expect(answer(`SELECT VALUE c.n FROM c WHERE ${nested(2000, '(# OR (c.n > 9))', 'c.n = 7')}`, { c })).toEqual([7]);
  expect(answer(`SELECT VALUE ${repeated(1000, (n) => `c.n = ${n} ? "v${n}" : `, '')}null FROM c`, { c })).toEqual([
    'v7',
  ]);
  expect(answer(`SELECT VALUE CONCAT(${repeated(1500, () => 'c.s', ',')}) FROM c`, { c })).toEqual([
    'abc'.repeat(1500),
  ]);
  expect(
    Object.keys(answer(`SELECT ${repeated(200, (n) => `c.${n % 2 ? 'n' : 'none'} AS c${n}`, ',')} FROM c`, { c })[0]),
  ).toHaveLength(100);
});

test('a query of 512 KB runs', () => {
  const query = `SELECT VALUE c.s FROM c WHERE c.s IN (${repeated(40_000, (n) => `"value-${n}"`, ',')}, "abc")`;
  expect(query.length).toBeGreaterThan(512 * 1024);
  expect(answer(query, { c })).toEqual(['abc']);
});

const CHAINS = [
  ['ABS(#)', 'c.n', 7],
  ['ROUND(#)', 'c.n', 7],
  ['IntAdd(#, 1)', 'c.n', 31],
  ['REPLACE(#, "a", "x")', 'c.s', 'xbc'],
  ['REVERSE(#)', 'c.s', 'abc'],
  ['LEFT(#, c.n)', 'c.s', 'abc'],
  ['ToString(#)', 'c.n', '7'],
  ['ARRAY_CONCAT(#, [])', 'c.l', [1]],
  ['ARRAY_SLICE(#, 0)', 'c.l', [1]],
  ['DateTimeAdd("day", 1, #)', 'c.d', '2025-02-24T00:00:00.0000000Z'],
  ['IIF(c.n > 9, 0, #)', 'c.n', 7],
] as const;

test.each(CHAINS)('24 nested calls of %s run, in the engine and in sqlite3', (pattern, core, expected) => {
  expect(answer(`SELECT VALUE ${nested(24, pattern, core)} FROM c`, { c })).toEqual([expected]);
});

test.each([
  ...CHAINS.map(([pattern]) => pattern),
  '(# = c.n)',
  '(# / c.n)',
  '(c.n ^ #)',
  '[#, c.n][0]',
  '(# BETWEEN c.n AND c.s)',
  '{a: #}',
  '(# IN (1, c.n))',
  'SetUnion(#, c.l)',
])('the SQL of nested %s grows linearly', (pattern) => {
  const size = (depth) =>
    translate(`SELECT VALUE ${nested(depth, pattern, 'c.x')} FROM c`).sql.replace(/\s+/g, '').length;
  expect(size(48)).toBeLessThan(2.5 * size(24));
});

test('SQL that is too deep for an old SQLite says so, and runs in the engine', () => {
  const query = `SELECT VALUE ${nested(20, 'ARRAY(SELECT VALUE # FROM x IN c.l)', '1')} FROM c`;
  expect(translate(query).notes.map(({ kind }) => kind)).toContain('depth');
  expect(answer(query, { c }, { engineOnly: true })).toEqual([JSON.parse(nested(20, '[#]', '1'))]);
});

test('large and deep documents are read', () => {
  const deep = JSON.parse(nested(128, '{"a":#}', '5'));
  expect(answer(`SELECT VALUE c${'.a'.repeat(128)} FROM c`, { c: [deep] })).toEqual([5]);
  const large = { id: 'big', items: Array.from({ length: 200_000 }, (_, n) => ({ n, text: 'x'.repeat(64) })) };
  expect(
    answer('SELECT c.id, SUM(i.n) AS n FROM c JOIN i IN c.items GROUP BY c.id', { c: [large] }, { engineOnly: true }),
  ).toEqual([{ id: 'big', n: 19_999_900_000 }]);
});

test.each([
  [`SELECT VALUE ${nested(300, 'ABS(#)', '1')}`, '200 levels'],
  [`SELECT VALUE ${'('.repeat(100_000)}`, '10000 levels'],
  [`SELECT VALUE "${'x'.repeat(3_000_000)}"`, '2097152 characters'],
  [`SELECT 1 FROM c ${repeated(70, (n) => `JOIN t${n} IN c.l`, ' ')}`, 'limit of 60'],
])('what passes a limit is refused by its name (%#)', (query, limit) => {
  expect(errorOf(() => translate(query))).toMatchObject({
    name: 'QueryError',
    message: expect.stringContaining(limit),
  });
});
