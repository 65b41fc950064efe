// The benchmark's data: orders as a Cosmos DB export has them, about one in fifty with a flaw.
import { closeSync, openSync, writeSync } from 'node:fs';

const STATUSES = { placed: 1, paid: 2, shipped: 2, delivered: 2, returned: 1 };
const TIERS = { basic: 2, plus: 1, pro: 1 };
const TAGS = ['gift', 'express', 'bulk', 'fragile', 'promo', 'repeat', 'b2b', 'outlet'];
const WORDS = ['ring', 'twice', 'side', 'gate', 'urgent', 'after', 'noon', 'środa', 'perché', 'use', 'the', 'lift'];
const PLACES = [
  { country: 'PL', city: 'Gdańsk', at: [18.65, 54.35] },
  { country: 'PL', city: 'Poznań', at: [16.93, 52.41] },
  { country: 'IT', city: 'Cantù', at: [9.13, 45.74] },
  { country: 'IT', city: 'Torino', at: [7.69, 45.07] },
  { country: 'US', city: 'Denver', at: [-104.99, 39.74] },
  { country: 'US', city: 'Boston', at: [-71.06, 42.36] },
  { country: 'JP', city: '京都', at: [135.77, 35.01] },
  { country: 'BR', city: 'Maceió', at: [-35.74, -9.67] },
  { country: 'DE', city: 'Lübeck', at: [10.69, 53.87] },
];
const FLAWS = [
  (order) => delete order.status,
  (order) => delete order.items,
  (order) => (order.address = null),
  (order) => (order.total = `${order.total}`),
];
const YEAR_START = Date.UTC(2025, 0, 1) / 1000;

const weighted = (weights) => Object.entries(weights).flatMap(([name, weight]) => Array(weight).fill(name));

/** The same count always gives the same orders. */
export function* orders(count) {
  let seed = 0x9e3779b9;
  const word = () => {
    seed ^= seed << 13;
    seed ^= seed >>> 17;
    return (seed ^= seed << 5) >>> 0;
  };
  const upTo = (limit) => word() % limit;
  const anyOf = (list) => list[upTo(list.length)];
  const times = (length, make) => Array.from({ length }, make);
  const hex = (words) => times(words, () => word().toString(16).padStart(8, '0')).join('');
  const [statuses, tiers] = [STATUSES, TIERS].map(weighted);

  for (let number = 0; number < count; number++) {
    const { country, city, at } = anyOf(PLACES);
    const lines = times(upTo(4) + 1, () => ({
      sku: upTo(5000),
      category: upTo(40),
      quantity: upTo(5) + 1,
      cents: upTo(20_000) + 100,
    }));
    const second = YEAR_START + upTo(365 * 24 * 3600);
    const order = {
      id: `order-${number}`,
      customer: { id: `customer-${upTo(Math.ceil(count / 20))}`, tier: anyOf(tiers) },
      status: anyOf(statuses),
      placedAt: `${new Date(second * 1000).toISOString().slice(0, 19)}.0000000Z`,
      total: lines.reduce((cents, line) => cents + line.cents * line.quantity, 0) / 100,
      address: {
        country,
        city,
        location: {
          type: 'Point',
          coordinates: at.map((degrees) => Math.round(degrees * 1e5 + upTo(1e5) - 5e4) / 1e5),
        },
      },
      items: lines.map(({ sku, category, quantity, cents }) => ({
        sku: `sku-${sku}`,
        category: `cat-${category}`,
        quantity,
        price: cents / 100,
      })),
      tags: TAGS.filter(() => upTo(5) === 0),
      note: times(upTo(7), () => anyOf(WORDS)).join(' '),
      _rid: hex(3),
      _etag: `"${hex(4).replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-')}"`,
      _ts: second,
    };
    FLAWS[upTo(200)]?.(order);
    yield order;
  }
}

/** Writes JSON Lines, or one array, indented. */
export function writeDocuments(path, documents, asArray = false) {
  const file = openSync(path, 'w');
  let text = asArray ? '[' : '';
  let separator = '\n  ';
  for (const document of documents) {
    text += asArray
      ? separator + JSON.stringify(document, null, 2).replaceAll('\n', '\n  ')
      : `${JSON.stringify(document)}\n`;
    separator = ',\n  ';
    if (text.length < 1 << 20) continue;
    writeSync(file, text);
    text = '';
  }
  writeSync(file, asArray ? `${text}\n]\n` : text);
  closeSync(file);
}
