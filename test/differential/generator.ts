// Random queries. Arguments are mostly of the kind that their function wants, and otherwise of any.
import { KEYS, PROPERTIES, valueOf } from './documents';
import { FUNCTIONS, kindsOf, OPERATORS, PREFIXES } from './functions';
import * as q from './interpreter';
import { AGGREGATES } from './values';

const namesMatching = (pattern) => Object.keys(FUNCTIONS).filter((name) => pattern.test(name));

/** Left to the outermost call, since a last bit that differs would change what is built on it. */
const INEXACT = /^(A?COS|A?SIN|A?TAN|ATN2|COT|EXP|LOG|LOG10|POWER|DEGREES|RADIANS|VectorDistance)$/;

const GIVING = {
  number: {
    functions: namesMatching(
      /^(ABS|CEILING|FLOOR|TRUNC|SIGN|SQRT|SQUARE|ROUND|NumberBin|Int.*|.*LENGTH|.*INDEX_OF|ARRAY_(SUM|MEDIAN)|StringToNumber|Year|DateTimeDiff)$/,
    ),
    operators: '+ - * / % & | ^ << >> >>>',
  },
  string: {
    functions: namesMatching(
      /^(CONCAT|LEFT|RIGHT|.*SUBSTRING.*|LOWER|UPPER|.?TRIM|REP.*|REVERSE|StringJoin|ToString)$/i,
    ),
    operators: '||',
  },
  boolean: {
    functions: namesMatching(/^IS_|CONTAINS|WITH$|Equals?$/),
    operators: '= = = != != < <= > >= AND AND OR OR LIKE',
  },
  array: {
    functions: namesMatching(/^(ARRAY_(CONCAT|SLICE)|Set[UID].*|StringSplit|StringToArray|ObjectToArray)$/),
    operators: '??',
  },
  date: { functions: namesMatching(/^DateTime(Add|Bin|FromParts)|ToDateTime$/), operators: '??' },
};
const ANY = {
  functions: Object.keys(FUNCTIONS).filter((name) => !INEXACT.test(name)),
  operators: Object.keys(OPERATORS).join(' '),
};

export class Generator {
  private aliases = 0;

  constructor(private readonly random) {}

  private leaf(kind, scope) {
    const { random } = this;
    if (scope.length === 0 || random.chance(0.3)) {
      return random.chance(0.04)
        ? q.group(q.constant(random.pick([undefined, Infinity])))
        : q.group(q.constant(valueOf(random, kind)));
    }
    const { node, isDocument } = random.pick(scope);
    let path = isDocument ? q.member(node, PROPERTIES[kind] ?? 'x') : node;
    if (random.chance(isDocument ? 0.1 : 0.5))
      path = q.member(isDocument ? q.member(node, random.pick(['o', 'l', 'x'])) : node, random.pick([...KEYS, 0, 1]));
    return path;
  }

  private arguments(entry, scope, depth) {
    const { random } = this;
    const kinds = kindsOf(entry);
    const required = kinds.filter((kind) => !/[?*]$/.test(kind)).length;
    return random.some(required, kinds.length + Number(/\*$/.test(entry[0])), (index) => {
      const kind = kinds[Math.min(index, kinds.length - 1)].replace(/[?*]$/, '');
      return this.expression(random.chance(0.12) ? 'any' : kind, scope, depth - 1 - random.below(2));
    });
  }

  call(name, scope, depth) {
    return q.call(name, this.arguments(FUNCTIONS[name], scope, depth));
  }

  expression(kind, scope, depth) {
    const { random } = this;
    if (depth <= 0 || random.chance(0.1)) return this.leaf(kind, scope);
    const inner = (of = kind) => this.expression(of, scope, depth - 1);
    const { functions, operators } = GIVING[kind] ?? ANY;
    const roll = random.next();
    if (roll < 0.33) return this.call(random.pick(functions), scope, depth);
    if (roll < 0.66) {
      const symbol = random.pick(operators.split(' '));
      const sides = /^(AND|OR)$/.test(symbol)
        ? 'boolean'
        : symbol === '??'
          ? kind
          : random.pick(['any', 'any', 'number', 'string', 'array']);
      return q.infix(
        symbol,
        /^(any|loose)/.test(OPERATORS[symbol][0])
          ? [inner(sides), inner(sides)]
          : this.arguments(OPERATORS[symbol], scope, depth),
      );
    }
    if (roll < 0.72)
      return kind === 'boolean'
        ? q.prefix('NOT', inner())
        : q.prefix(random.pick(Object.keys(PREFIXES)), inner('number'));
    if (roll < 0.82 && kind === 'boolean') {
      const of = random.pick(['any', 'number', 'string']);
      if (random.chance(0.3)) return q.between(inner(of), this.leaf(of, scope), this.leaf(of, scope));
      const itemScope = random.chance(0.7) ? [] : scope;
      return q.among(
        inner(of),
        random.some(1, 3, () => this.leaf(of, itemScope)),
        random.chance(0.4),
      );
    }
    if (roll < 0.78) return q.conditional(inner('boolean'), inner(), inner(random.pick([kind, 'any'])));
    if (roll < 0.82) return q.array(random.some(0, 3, () => inner('any')));
    if (roll < 0.85) return q.object(KEYS.filter(() => random.chance(0.4)).map((key) => [key, inner('any')]));
    if (roll < 0.88) return q.member(q.group(inner(random.pick(['array', 'object']))), random.pick([...KEYS, 0, 1]));
    if (roll < 0.9) return q.lookUp(inner(random.pick(['array', 'object'])), inner(random.pick(['number', 'string'])));
    const word = { boolean: 'EXISTS', array: 'ARRAY' }[kind] ?? random.pick(q.SUBQUERY_WORDS);
    return q.subquery(word, this.select(scope, depth - 1));
  }

  private source(scope, depth) {
    const { random } = this;
    const alias = `v${this.aliases++}`;
    const roll = random.next();
    if (roll < 0.6 || depth <= 0)
      return q.elements(alias, q.group(this.expression('array', scope, random.chance(0.8) ? 0 : depth)));
    if (roll < 0.68 && scope.length > 0)
      return q.valueSource(alias, q.member(random.pick(scope).node, random.pick(['o', 'x', 'n'])));
    return (roll < 0.9 ? q.querySource : q.queryElements)(alias, this.select(scope, depth - 1));
  }

  private grouping(scope, depth) {
    const { random } = this;
    const keys = random.some(0, 2, () =>
      this.expression(random.pick(['any', 'string', 'number', 'boolean']), scope, random.below(depth + 1)),
    );
    const aggregate = () => {
      const name = random.pick(Object.keys(AGGREGATES));
      return q.aggregate(
        name,
        this.expression(
          { SUM: 'number', AVG: 'number', COUNTIF: 'boolean' }[name] ?? 'any',
          scope,
          random.below(depth + 1),
        ),
      );
    };
    const [first, ...others] = random.some(1, 2, aggregate);
    const derived = random.chance(0.2) ? q.infix(random.pick(['+', '=', '??']), [first, aggregate()]) : first;
    return { keys, outputs: [derived, ...others, ...keys] };
  }

  /** Order is open after a grouping, and after DISTINCT over the container, so there the rows are sorted in full. */
  select(outer, depth, lead?, isOutermost = false) {
    const { random } = this;
    const sources = lead ? [lead.source] : [];
    const scope = lead ? [{ node: q.variable(lead.source.alias), isDocument: lead.isDocument }] : [...outer];
    for (let joins = random.pick(lead ? [0, 0, 0, 1, 1, 2] : [0, 1, 1, 1, 2]); joins > 0; joins--) {
      sources.push(this.source(scope, depth));
      scope.push({ node: q.variable(sources.at(-1).alias) });
    }
    const where = random.chance(0.5) ? this.expression('boolean', scope, depth) : undefined;
    const { keys, outputs = random.some(1, 3, () => this.expression('any', scope, depth)) } = random.chance(0.3)
      ? this.grouping(scope, depth)
      : {};
    const columns = random.chance(0.4) ? outputs.map((output, index) => [`c${index}`, output]) : undefined;
    const distinct = random.chance(0.15);
    let sortKeys =
      keys ?? (random.chance(0.3) ? random.some(1, 2, () => this.expression('any', scope, random.below(2))) : []);
    if (distinct && lead && sortKeys.length === 0) sortKeys = [outputs[0], ...(columns ? outputs.slice(1) : [])];
    const sort = sortKeys.map((key) => ({ key, descending: random.chance(0.4) }));
    const paging = random.chance(0.75)
      ? {}
      : random.chance(0.5)
        ? { top: random.below(4) }
        : { page: [random.below(3), random.below(4)] };
    return q.select({
      distinct,
      columns,
      result: columns ? q.object(columns) : outputs[0],
      sources,
      where,
      keys,
      sort,
      isOutermost,
      ...paging,
    });
  }

  query() {
    const { random } = this;
    const documents = { source: q.container('c'), isDocument: true };
    const scope = [{ node: q.variable('c'), isDocument: true }];
    const simple = (clauses) => q.select({ sources: [documents.source], isOutermost: true, ...clauses });
    const roll = random.next();
    if (roll < 0.3)
      return simple({ result: this.call(random.pick(Object.keys(FUNCTIONS)), scope, 1 + random.below(2)) });
    if (roll < 0.4)
      return simple({
        result: q.member(scope[0].node, 'id'),
        where: this.expression('boolean', scope, 1 + random.below(3)),
      });
    if (roll < 0.85) return this.select([], 1 + random.below(3), documents, true);
    const inner = random.chance(0.5)
      ? { source: q.querySource('r', this.select([], 1, documents)) }
      : {
          source: q.querySource(
            'r',
            q.select({
              result: scope[0].node,
              sources: [documents.source],
              where: this.expression('boolean', scope, 1),
              top: random.pick([undefined, 4]),
            }),
          ),
          isDocument: true,
        };
    return this.select([], 2, inner, true);
  }
}
