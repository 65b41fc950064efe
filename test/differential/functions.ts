// The interpreter's functions and operators. Each is the kinds of its arguments, and the function.
// An argument of another kind gives undefined: `any` takes all but undefined, and `loose` takes that too.
import { DATE_FUNCTIONS, parse, PARTS } from './dates';
import {
  AGGREGATES,
  and,
  equal,
  isContainer,
  not,
  number,
  or,
  order,
  same,
  typeOf,
  unique,
  Unspecified,
} from './values';

/** Set by a function whose answer is only comparable in part. */
export const caveats = new Set();

const characters = (text) => [...text];
const position = (value) => Math.max(0, Math.trunc(value));
const isInt64 = (value) => Number.isInteger(value) && Math.abs(value) < 2 ** 63;

/** Its last bit differs between maths libraries. */
const inexact = (apply) => ['number', (x) => (caveats.add('inexact'), apply(x))];

function mapCase(text, method) {
  if (characters(text).some((character) => character > '~' && character.toUpperCase() !== character.toLowerCase()))
    caveats.add('engine only');
  return characters(text)
    .map((character) => (character[method]().length === character.length ? character[method]() : character))
    .join('');
}
const fold = (text) => mapCase(mapCase(text, 'toUpperCase'), 'toLowerCase');
const search = (test) => [
  'string string boolean?',
  (text, part, ignoreCase) => (ignoreCase ? test(fold(text), fold(part)) : test(text, part)),
];
const searchSeveral = (quantifier, change) => [
  'string string string*',
  (text, ...parts) => parts[quantifier]((part) => change(text).includes(change(part))),
];
const asItIs = (text) => text;

function trim(fromStart, fromEnd) {
  return [
    'string string?',
    (text, set) => {
      const isTrimmed = (character) =>
        character !== undefined && (set === undefined ? /\s/.test(character) : characters(set).includes(character));
      const kept = characters(text);
      while (fromStart && isTrimmed(kept[0])) kept.shift();
      while (fromEnd && isTrimmed(kept.at(-1))) kept.pop();
      return kept.join('');
    },
  ];
}

const indexIn = (text, unit) => (unit < 0 ? -1 : characters(text.slice(0, unit)).length);
const unitOf = (text, index) => characters(text).slice(0, position(index)).join('').length;

function indexOf(text, part, start = 0) {
  if (part === '' && start > characters(text).length) throw new Unspecified('an empty string past the end');
  return indexIn(text, text.indexOf(part, unitOf(text, start)));
}

function around(method, before) {
  return [
    'string string',
    (text, separator) => {
      const at = text[method](separator);
      return at < 0 ? '' : before ? text.slice(0, at) : text.slice(at + separator.length);
    },
  ];
}

function integers(apply, kinds = 'number number') {
  return [
    kinds,
    (...args) => {
      if (!args.every(isInt64)) return undefined;
      const result = apply(...args.map(BigInt));
      if (result === undefined || BigInt.asIntN(64, result) !== result) return undefined;
      if (!Number.isSafeInteger(Number(result))) throw new Unspecified('a 64-bit integer that a double does not hold');
      return Number(result);
    },
  ];
}
const shifted = (value, count) => BigInt.asIntN(64, value << (count > 64n ? 64n : count < -64n ? -64n : count));

function parsed(type) {
  return [
    'string',
    (text) => {
      try {
        return typeOf(JSON.parse(text)) === type ? JSON.parse(text) : undefined;
      } catch {
        return undefined;
      }
    },
  ];
}

function toString(value) {
  if (isContainer(value) || /e/.test(String(value))) caveats.add('engine only');
  if (isContainer(value)) caveats.add('spelling');
  return isContainer(value) ? JSON.stringify(value) : String(value);
}

const has = (array, value) => array.some((item) => same(item, value));
const isPartOf = (part, item) =>
  typeOf(item) === 'object' && Object.keys(part).every((key) => same(item[key], part[key]));
const hasSeveral = (join) => [
  'array loose*',
  (array, ...values) => join(values.map((value) => (value === undefined ? undefined : has(array, value)))),
];

function median(values) {
  if (values.some((value) => typeof value !== 'number')) return undefined;
  const sorted = values.toSorted(order);
  return values.length % 2 === 1
    ? sorted[values.length >> 1]
    : (sorted[values.length / 2 - 1] + sorted[values.length / 2]) / 2;
}

function vectorDistance(a, b) {
  caveats.add('inexact');
  if (a.length !== b.length || [...a, ...b].some((value) => typeof value !== 'number')) return undefined;
  const dot = (x, y) => x.reduce((sum, value, index) => sum + value * y[index], 0);
  return dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
}

const round = (x) => Math.sign(x) * Math.round(Math.abs(x));
const isType = (...types) => ['loose', (value) => types.includes(typeOf(value))];

export const FUNCTIONS = {
  ABS: ['number', Math.abs],
  CEILING: ['number', Math.ceil],
  FLOOR: ['number', Math.floor],
  TRUNC: ['number', Math.trunc],
  SIGN: ['number', Math.sign],
  SQRT: ['number', Math.sqrt],
  SQUARE: ['number', (x) => x * x],
  ROUND: ['number', round],
  PI: ['', () => Math.PI],
  NumberBin: ['number number?', (x, size = 1) => (size === 0 ? undefined : Math.floor(x / size) * size)],
  ...Object.fromEntries(
    ['ACOS', 'ASIN', 'ATAN', 'COS', 'SIN', 'TAN', 'EXP', 'LOG10'].map((name) => [
      name,
      inexact(Math[name.toLowerCase()]),
    ]),
  ),
  COT: inexact((x) => 1 / Math.tan(x)),
  DEGREES: inexact((x) => (x * 180) / Math.PI),
  RADIANS: inexact((x) => (x * Math.PI) / 180),
  ATN2: ['number number', (y, x) => (caveats.add('inexact'), Math.atan2(y, x))],
  LOG: ['number number?', (x, base = Math.E) => (caveats.add('inexact'), Math.log(x) / Math.log(base))],
  POWER: [
    'number number',
    (x, y) => (caveats.add('inexact'), x === 1 || (x === -1 && !Number.isFinite(y)) ? 1 : x ** y),
  ],

  IntAdd: integers((a, b) => a + b),
  IntSub: integers((a, b) => a - b),
  IntMul: integers((a, b) => a * b),
  IntDiv: integers((a, b) => (b === 0n ? undefined : a / b)),
  IntMod: integers((a, b) => (b === 0n ? undefined : a % b)),
  IntBitAnd: integers((a, b) => a & b),
  IntBitOr: integers((a, b) => a | b),
  IntBitXor: integers((a, b) => a ^ b),
  IntBitLeftShift: integers(shifted),
  IntBitRightShift: integers((a, b) => shifted(a, -b)),
  IntBitNot: integers((a) => ~a, 'number'),

  IS_ARRAY: isType('array'),
  IS_BOOL: isType('boolean'),
  IS_NULL: isType('null'),
  IS_NUMBER: isType('number'),
  IS_OBJECT: isType('object'),
  IS_STRING: isType('string'),
  IS_PRIMITIVE: isType('null', 'boolean', 'number', 'string'),
  IS_DEFINED: ['loose', (value) => value !== undefined],
  IS_FINITE_NUMBER: ['loose', Number.isFinite],
  IS_INTEGER: ['loose', isInt64],
  IIF: ['loose loose loose', (condition, then, otherwise) => (condition === true ? then : otherwise)],
  CHOOSE: ['number loose loose*', (index, ...values) => values[index - 1]],

  CONCAT: ['string string string*', (...parts) => parts.join('')],
  CONTAINS: search((text, part) => text.includes(part)),
  STARTSWITH: search((text, part) => text.startsWith(part)),
  ENDSWITH: search((text, part) => text.endsWith(part)),
  StringEquals: search((text, part) => text === part),
  CONTAINS_ALL_CI: searchSeveral('every', fold),
  CONTAINS_ALL_CS: searchSeveral('every', asItIs),
  CONTAINS_ANY_CI: searchSeveral('some', fold),
  CONTAINS_ANY_CS: searchSeveral('some', asItIs),
  INDEX_OF: ['string string number?', indexOf],
  LastIndexOf: [
    'string string number?',
    (text, part, start = Infinity) => indexIn(text, text.lastIndexOf(part, unitOf(text, start))),
  ],
  LEFT: ['string number', (text, count) => characters(text).slice(0, position(count)).join('')],
  RIGHT: [
    'string number',
    (text, count) => (position(count) === 0 ? '' : characters(text).slice(-position(count)).join('')),
  ],
  SUBSTRING: [
    'string number number?',
    (text, start, count = Infinity) => characters(text).slice(position(start)).slice(0, position(count)).join(''),
  ],
  SubstringBefore: around('indexOf', true),
  SubstringAfter: around('indexOf', false),
  LastSubstringBefore: around('lastIndexOf', true),
  LastSubstringAfter: around('lastIndexOf', false),
  LENGTH: ['string', (text) => characters(text).length],
  LOWER: ['string', (text) => mapCase(text, 'toLowerCase')],
  UPPER: ['string', (text) => mapCase(text, 'toUpperCase')],
  TRIM: trim(true, true),
  LTRIM: trim(true, false),
  RTRIM: trim(false, true),
  REPLACE: ['string string string', (text, old, fresh) => (old === '' ? undefined : text.split(old).join(fresh))],
  REPLICATE: [
    'string number',
    (text, count) =>
      count >= 0 && characters(text).length * Math.trunc(count) <= 10_000
        ? text.repeat(Math.min(count, 10_000))
        : undefined,
  ],
  REVERSE: ['string', (text) => characters(text).reverse().join('')],
  StringJoin: [
    'array string',
    (parts, separator) => (parts.every((part) => typeof part === 'string') ? parts.join(separator) : undefined),
  ],
  StringSplit: ['string string', (text, separator) => (separator === '' ? [text] : text.split(separator))],
  ToString: ['any', toString],
  StringToArray: parsed('array'),
  StringToBoolean: parsed('boolean'),
  StringToNull: parsed('null'),
  StringToNumber: parsed('number'),
  StringToObject: parsed('object'),

  ARRAY_CONCAT: ['array array array*', (...arrays) => arrays.flat()],
  ARRAY_CONTAINS: [
    'array any boolean?',
    (array, value, partly) =>
      partly && typeOf(value) === 'object' ? array.some((item) => isPartOf(value, item)) : has(array, value),
  ],
  ARRAY_CONTAINS_ALL: hasSeveral(and),
  ARRAY_CONTAINS_ANY: hasSeveral(or),
  ARRAY_LENGTH: ['array', (array) => array.length],
  ARRAY_SLICE: [
    'array number number?',
    (array, start, count = Infinity) => array.slice(start).slice(0, position(count)),
  ],
  ARRAY_SUM: ['array', AGGREGATES.SUM],
  ARRAY_AVG: ['array', AGGREGATES.AVG],
  ARRAY_MIN: ['array', AGGREGATES.MIN],
  ARRAY_MAX: ['array', AGGREGATES.MAX],
  ARRAY_MEDIAN: ['array', median],
  ObjectToArray: [
    'object string? string?',
    (object, k = 'k', v = 'v') => {
      if (k === v) throw new Unspecified('one name for both');
      caveats.add('spelling');
      return Object.entries(object).map(([key, value]) => ({ [k]: key, [v]: value }));
    },
  ],
  SetUnion: ['array array', (a, b) => unique([...a, ...b])],
  SetIntersect: ['array array', (a, b) => unique(b.filter((item) => has(a, item)))],
  SetDifference: ['array array', (a, b) => unique(a.filter((item) => !has(b, item)))],
  SetEqual: ['array array', (a, b) => a.every((item) => has(b, item)) && b.every((item) => has(a, item))],
  VectorDistance: ['array array', vectorDistance],
  ...DATE_FUNCTIONS,
};

const numeric = (apply) => ['number number', apply];
const ordering = (test) => [
  'any any',
  (a, b) => (typeOf(a) !== typeOf(b) || isContainer(a) ? undefined : test(order(a, b))),
];

function like(text, pattern) {
  const source = pattern.replace(/\[\^?.[^\]]*\]|./gsu, (piece) => {
    if (/^\[.*.\]$/su.test(piece) && piece !== '[^]') {
      if (!/^\[\^?(\w|a-c)+\]$/.test(piece)) throw new Unspecified('an unusual set');
      return piece;
    }
    return piece === '%' ? '.*' : piece === '_' ? '.' : piece.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  });
  return new RegExp(`^${source}$`, 'su').test(text);
}

function divide(a, b) {
  if (b === 0) caveats.add('zero divisor');
  return a / b;
}

export const OPERATORS = {
  '+': numeric((a, b) => a + b),
  '-': numeric((a, b) => a - b),
  '*': numeric((a, b) => a * b),
  '/': numeric(divide),
  '%': numeric((a, b) => a % b),
  '&': numeric((a, b) => a & b),
  '|': numeric((a, b) => a | b),
  '^': numeric((a, b) => a ^ b),
  '<<': numeric((a, b) => a << b),
  '>>': numeric((a, b) => a >> b),
  '>>>': numeric((a, b) => a >>> b),
  '||': ['string string', (a, b) => a + b],
  LIKE: ['string pattern', like],
  '=': ['any any', equal],
  '!=': ['any any', (a, b) => not(equal(a, b))],
  '<': ordering((sign) => sign < 0),
  '<=': ordering((sign) => sign <= 0),
  '>': ordering((sign) => sign > 0),
  '>=': ordering((sign) => sign >= 0),
  AND: ['loose loose', (...sides) => and(sides)],
  OR: ['loose loose', (...sides) => or(sides)],
  '??': ['loose loose', (a, b) => (a === undefined ? b : a)],
};

export const PREFIXES = {
  '-': ['number', (x) => -x],
  '+': ['number', (x) => x],
  '~': ['number', (x) => ~x],
  NOT: ['boolean', (x) => !x],
};

export const kindsOf = ([kinds]) => kinds.split(' ').filter(Boolean);

export function apply(entry, args) {
  const kinds = kindsOf(entry);
  const values = args.map((value, index) => {
    const kind = kinds[Math.min(index, kinds.length - 1)].replace(/[?*]$/, '');
    if (kind === 'loose') return { value };
    if (kind === 'date')
      return typeof value === 'string' && parse(value) !== undefined ? { value: parse(value) } : undefined;
    if (kind === 'part') return PARTS.includes(value) ? { value } : undefined;
    return value !== undefined && [typeOf(value), 'any'].includes({ pattern: 'string', year: 'number' }[kind] ?? kind)
      ? { value }
      : undefined;
  });
  if (values.includes(undefined)) return undefined;
  const result = entry[1](...values.map(({ value }) => value));
  if (Object.is(result, -0)) caveats.add('negative zero');
  // Such a double is written with fewer digits than it has, and read back as another, exact, integer.
  if (Math.abs(typeof result === 'number' ? result : 0) > 2 ** 53 && Math.abs(result) < 2 ** 63)
    throw new Unspecified('a double between 2^53 and 2^63');
  return typeof result === 'number' ? number(result) : result;
}
