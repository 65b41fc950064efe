import { answer } from '../support/queries';

test.each([
  ['02', 2],
  ['+2', 2],
  ['.5', 0.5],
  [' -1.5e2 ', -150],
  ...['', '2x', '0x10', '.', '1e', '1 2', 'true'].map((text): [string, undefined] => [text, undefined]),
])('AS_NUMBER of "%s"', (text, n) => {
  const query = `SELECT AS_NUMBER(text) AS n, AS_NUMBER('${text}') AS m FROM devices`;
  expect(answer(query, { devices: [{ text }] }, { dialect: 'iothub' })).toEqual([{ n, m: n }]);
});

test('the bare alias is the twin', () => {
  const devices = [{ deviceId: 'a', d: 1, jobs: [] }];
  expect(answer('select d, d.d as own from devices d', { devices }, { dialect: 'iothub' })).toEqual([
    { d: { deviceId: 'a', d: 1 }, own: 1 },
  ]);
});
