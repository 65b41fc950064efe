import { open, translate } from '../../src';
import { answer } from '../support/queries';

const data = {
  people: [
    { Id: 1, Name: 'Ann', Born: '1990-05-01T00:00:00Z', Scores: [2, 4, null] },
    { Id: 2, Name: 'Ben', Born: '2001-12-31', Scores: [] },
    { Id: null, Name: 'Cat' },
  ],
  pets: [
    { Owner: 1, Kind: 'dog', Age: 3 },
    { Owner: 1, Kind: 'cat', Age: 5 },
    { Owner: '2', Kind: 'dog' },
    { Kind: 'fox', Age: 1 },
  ],
};
const entity = (query, engineOnly = false) => answer(query, data, { dialect: 'entity', engineOnly });

test.each([
  ['INNER JOIN pets AS a ON a.Owner = p.Id', ['Ann cat', 'Ann dog']],
  ['LEFT JOIN pets AS a ON a.Owner = p.Id AND a.Age > 4', ['Ann cat', 'Ben -', 'Cat -']],
  ['RIGHT OUTER JOIN pets AS a ON a.Owner = p.Id', ['- dog', '- fox', 'Ann cat', 'Ann dog']],
  ['FULL JOIN pets AS a ON a.Owner = p.Id', ['- dog', '- fox', 'Ann cat', 'Ann dog', 'Ben -', 'Cat -']],
  ['CROSS JOIN pets AS a WHERE a.Age = p.Id', ['Ann fox']],
  [', pets AS a WHERE a.Age < p.Id', ['Ben fox']],
  ['CROSS APPLY (SELECT VALUE TOP(1) x FROM pets AS x WHERE x.Owner = p.Id ORDER BY x.Age DESC) AS a', ['Ann cat']],
  ['OUTER APPLY (SELECT VALUE x FROM pets AS x WHERE x.Age > 2 * p.Id + 2) AS a', ['Ann cat', 'Ben -', 'Cat -']],
])('FROM people AS p %s', (join, pairs) => {
  const orDash = (path) => `CASE WHEN ${path} IS NULL THEN '-' ELSE ${path} END`;
  expect(
    entity(
      `SELECT VALUE ${orDash('p.Name')} + ' ' + ${orDash('a.Kind')} AS pair FROM people AS p ${join} ORDER BY pair`,
    ),
  ).toEqual(pairs);
});

test.each([
  ['{1, 2, 2} UNION ALL {2}', [1, 2, 2, 2]],
  ['{3, 1, 2, 1} INTERSECT {1, 3}', [3, 1]],
  ['{1, 2, null} EXCEPT {2, null}', [1]],
  ['ROW({1} OVERLAPS {2} AS a, {1} OVERLAPS {1} AS b)', [{ a: false, b: true }]],
  ['SET(MULTISET(2, 1, 2))', [2, 1]],
  ['FLATTEN({{1}, {2, 3}})', [1, 2, 3]],
  ['ANYELEMENT(SELECT VALUE a.Kind FROM pets AS a WHERE a.Age = 5)', ['cat']],
  ['Count(pets)', [4]],
  ['{7 / 2, 7.0 / 2, 7 % 2, 1 + null}', [3, 3.5, 1, null]],
  ["{CAST('12' AS Edm.Int32), CAST(2.9 AS Int64), CAST(1.5 AS String), CAST(0 AS Boolean)}", [12, 2, '1.5', false]],
  [
    "{Substring('abcd', 2, 2), IndexOf('c', 'abc'), Edm.Length('ab'), Left('abc', 1), ToUpper('a'), Truncate(1.29, 1), BitWiseXor(6, 3)}",
    ['bc', 3, 2, 'a', 'A', 1.2, 5],
  ],
  [
    "{AddMonths(DATETIME'2024-1-31 10:00', 1), DiffDays('2024-01-01', '2024-03-01'), DayOfYear('2024-03-01')}",
    ['2024-02-29T10:00:00.0000000Z', 60, 61],
  ],
  ['{Var({2, 4, 6}), VarP({2, 4, null}), StDev({1}), Sum({null}), Max({1, 3})}', [4, 1, null, null, 3]],
  ["SELECT VALUE p.Name FROM people AS p WHERE p.Born = DATETIME'2001-12-31 00:00'", ['Ben']],
  ['SELECT VALUE p.Name FROM people AS p WHERE p.Id NOT IN (SELECT VALUE a.Owner FROM pets AS a)', []],
  ['SELECT VALUE p.Name FROM people AS p WHERE p.Id IN (SELECT VALUE a.Owner FROM pets AS a)', ['Ann']],
  ['SELECT VALUE p.Id BETWEEN 2 AND 3 FROM people AS p', [false, true, null]],
  ['SELECT VALUE Count(DISTINCT a.Kind) FROM pets AS a', [3]],
  [
    'SELECT k, GroupPartition(a.Age) AS ages, Sum(a.Age) AS sum FROM pets AS a GROUP BY a.Kind AS k HAVING Count(0) > 1',
    [{ k: 'dog', ages: [3, null], sum: 3 }],
  ],
  [
    'SELECT a.Age + 1 AS next, next * next AS square FROM pets AS a ORDER BY square DESC SKIP 1 LIMIT 1',
    [{ next: 4, square: 16 }],
  ],
])('%s', (query, rows) => expect(entity(query)).toEqual(rows));

test('the data decides spelling, and whether an aggregate is over a collection', () => {
  expect(entity('SELECT VALUE T.NAME FROM (SELECT P.name FROM PEOPLE AS p WHERE p.ID = 2) AS t', true)).toEqual([
    'Ben',
  ]);
  expect(entity('SELECT VALUE Avg(p.Scores) FROM people AS p', true)).toEqual([3, null, null]);
  expect(entity('SELECT p.Name, Count(p.Scores) AS n FROM people AS p WHERE p.Id = 1')).toEqual([
    { Name: 'Ann', n: 2 },
  ]);
  expect(translate('SELECT VALUE Avg(p.Scores) FROM people AS p', { dialect: 'entity' }).notes).toMatchObject([
    { kind: 'assumed' },
  ]);
});

test.each([
  ...['INNER', 'LEFT', 'RIGHT', 'FULL'].map(
    (kind) => `SELECT p.Name, a.Kind FROM people AS p ${kind} JOIN pets AS a ON a.Owner = p.Id`,
  ),
  'SELECT p.Name, a.Kind FROM people AS p, pets AS a WHERE p.Id = a.Owner',
  'SELECT VALUE Count(SELECT VALUE a FROM pets AS a WHERE a.Owner = p.Id) FROM people AS p',
])('an equality is matched through an index: %s', (query) => {
  const store = open();
  for (const [name, documents] of Object.entries(data)) store.insert(name, documents);
  const planner = store.plan(query, { dialect: 'entity' });
  const searches = planner.steps(planner.statement().sql).filter(({ detail }) => detail.includes('AUTOMATIC'));
  expect(searches).toHaveLength(query.includes('FULL') ? 2 : 1);
});
