import { valueOf } from '../support/queries';

const box = (west, east, south = -5, north = 5) => [
  [west, south],
  [east, south],
  [east, north],
  [west, north],
  [west, south],
];
const shape = (type, coordinates) => JSON.stringify({ type, coordinates });
const polygon = (...rings) => shape('Polygon', rings);
const line = shape('LineString', [
  [179, 0],
  [-179, 0],
]);
const split = (edge) => shape('MultiPolygon', [[box(170, edge)], [box(-180, -170)]]);

test.each([
  ['ST_ISVALID({type: {toString: 1}})', false],
  ['ST_ISVALID({type: ["Point"], coordinates: [1, 2]})', false],
  [`ST_ISVALID(${polygon(box(0, 1), box(10, 20))})`, false],
  [`ST_ISVALID(${polygon(box(0, 9), box(1, 8, -4, 4), box(2, 3, -1, 1))})`, false],
  [`ST_ISVALID(${polygon(box(0, 9), box(1, 2, -1, 1), box(3, 4, -1, 1).reverse())})`, true],
  [
    `ST_ISVALID(${polygon([
      [0, 0],
      [1, 0],
      [2, 0],
      [0, 0],
    ])})`,
    false,
  ],
  [`ST_ISVALID(${polygon(box(0, 1e-6, 0, 1e-6))})`, true],
  [`ST_DISTANCE(${shape('Point', [0, 90])}, ${shape('Point', [50, 90])})`, 0],
  [`ST_WITHIN(${line}, ${split(180)})`, true],
  [`ST_WITHIN(${line}, ${split(179.9)})`, false],
  [`ST_WITHIN(${polygon(box(179, -179, -1, 1))}, ${split(180)})`, true],
  [`ST_WITHIN(${polygon(box(179, -179, -1, 1))}, ${split(179.9)})`, false],
])('%s', (expression, expected) => expect(valueOf(expression)).toBe(expected));
