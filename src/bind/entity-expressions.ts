import { QueryError, type Span } from '../errors';
import { builtIn } from '../functions';
import { AVG, COUNT, MAKELIST, MAX, MIN, SUM, type AggregateFunction } from '../functions/aggregates';
import { describe, type ScalarFunction } from '../functions/definition';
import {
  CASTS,
  ENTITY_FUNCTIONS,
  IS_NULL,
  OR_NULL,
  PLUS,
  spread,
  TO_DATETIME,
  WITHOUT_NULL,
  type ResultType,
} from '../functions/entity';
import { comparisons, CONDITIONAL } from '../functions/logical';
import { didYouMean } from '../suggest';
import type * as ast from '../syntax/ast';
import { DEFINED, T } from '../values/types';
import { Binder, checkArity, operandsOfChain, operator } from './binder';
import { nameOf } from './columns';
import { distinctOf, flattened, over, rowsOf, SET_OPERATORS, setOperation } from './entity-collections';
import { elementOf, hasType, isCollection, propertyOf, SCALAR, UNKNOWN, type Shape } from './entity-shapes';
import type { Environment } from './environment';
import { call, literal, memberAt, reference, scan, subquery, type Aggregate, type Expr } from './query';
import type { Scope } from './scope';

const COMPARISONS = comparisons(DEFINED & ~T.null);

const AGGREGATES: Readonly<Record<string, AggregateFunction | ScalarFunction>> = {
  Avg: AVG,
  BigCount: COUNT,
  Count: COUNT,
  Max: MAX,
  Min: MIN,
  Sum: SUM,
  StDev: spread(true, true),
  StDevP: spread(false, true),
  Var: spread(true, false),
  VarP: spread(false, false),
};
export const ENTITY_COLLECTION_FUNCTIONS = [
  ...Object.keys(AGGREGATES),
  'GroupPartition',
  'Exists',
  'Set',
  'Flatten',
  'AnyElement',
];

function dateLiteral(node: ast.Node<'typedLiteral'>): string {
  const [, year, month, day, hour = '0', minute = '0', second = '0', fraction = '', zone = 'Z'] =
    /^(\d{4})-(\d\d?)-(\d\d?)(?:[ T]+(\d\d?):(\d\d?)(?::(\d\d?)(?:\.(\d{1,7}))?)?)? *([+-]\d\d?:\d\d)?$/.exec(
      node.text.trim(),
    ) ?? [];
  const two = (digits = ''): string => digits.padStart(2, '0');
  const local = `${year}-${two(month)}-${two(day)}T${two(hour)}:${two(minute)}:${two(second)}`;
  const moment = new Date(local + zone.replace(/^([+-])(\d):/, '$10$2:'));
  if (Number.isNaN(moment.getTime()) || !new Date(`${local}Z`).toISOString().startsWith(local)) {
    throw new QueryError(`'${node.text}' is not a date. Write ${node.type}'2025-01-31 14:45:10'.`, node);
  }
  return `${moment.toISOString().slice(0, 19)}.${fraction.padEnd(7, '0')}Z`;
}

/** Entity SQL's expressions. entity.ts adds its SELECT. */
export abstract class EntityExpressionBinder extends Binder {
  private readonly shapes = new WeakMap<Expr, Shape>();
  /** For the SELECT in hand: whether an aggregate that the data would decide is over a collection, and if any was met. */
  protected guess = { overCollections: false, wasNeeded: false };

  constructor(environment: Environment) {
    super(environment, COMPARISONS);
  }

  protected abstract select(node: ast.Select, scope: Scope): Expr;

  protected shaped(expr: Expr, shape: Shape): Expr {
    this.shapes.set(expr, shape);
    return expr;
  }

  protected shapeOf(expr: Expr): Shape {
    const known = this.shapes.get(expr);
    if (known) return known;
    if (expr.kind === 'array')
      return { kind: 'collection', element: expr.items.length > 0 ? this.shapeOf(expr.items[0]) : UNKNOWN };
    if (expr.kind === 'object')
      return { kind: 'row', fields: expr.entries.map(([name, value]) => [name, this.shapeOf(value)]) };
    return expr.kind === 'parameter' ? UNKNOWN : SCALAR;
  }

  private scalar(expr: Expr, type: ResultType | undefined): Expr {
    return this.shaped(expr, { kind: 'scalar', type });
  }

  protected orNull(expr: Expr): Expr {
    const isDefined =
      expr.kind === 'object' || expr.kind === 'array' || (expr.kind === 'literal' && expr.value !== undefined);
    return isDefined ? expr : this.shaped(call(OR_NULL, [expr], expr.span), this.shapeOf(expr));
  }

  /** An expression where a collection is expected, which is where an unknown name is taken for an entity set. */
  protected collection(node: ast.Expression, scope: Scope): Expr {
    const isSet =
      node.kind === 'name'
        ? !scope.find(node.name)
        : node.kind === 'member' && node.object.kind === 'name' && !scope.find(node.object.name);
    if (isSet) {
      const name = nameOf({ value: node }) as string;
      const table = this.environment.tableFor(name, node);
      return this.shaped(subquery('array', scan({ kind: 'container', table }, name, node), node), {
        kind: 'collection',
        element: { kind: 'data', path: { table, steps: [] } },
      });
    }
    const bound = this.expression(node, scope);
    if (['scalar', 'row'].includes(this.shapeOf(bound).kind))
      throw new QueryError('A collection is needed here, and this is a single value.', node);
    return bound;
  }

  /** The columns of a SELECT list or a ROW. `define` lets each be seen by those after it. */
  protected row(
    items: readonly ast.Item[],
    scope: Scope,
    span: Span,
    define?: (name: ast.Name, value: Expr) => Expr,
  ): Expr {
    const taken = new Set<string>();
    const entries = items.map((item, index) => {
      const name = nameOf(item) ?? `_${index + 1}`;
      if (taken.has(name.toLowerCase()))
        throw new QueryError(
          `The name ${name} is used twice. Give one of them another name with AS.`,
          item.alias ?? item,
        );
      taken.add(name.toLowerCase());
      const value = this.expression(item.value, scope);
      return [name, this.orNull(define?.({ ...item, name }, value) ?? value)] as const;
    });
    return { kind: 'object', entries, span };
  }

  protected override bind(node: ast.Expression, scope: Scope): Expr {
    switch (node.kind) {
      case 'literal':
        return this.scalar(
          literal(node.value, node),
          Number.isInteger(node.value) && !node.fractional ? 'integer' : undefined,
        );
      case 'typedLiteral':
        if (node.type.startsWith('DATETIME')) return this.scalar(literal(dateLiteral(node), node), 'datetime');
        return literal(
          node.type === 'TIME'
            ? node.text.replace(/^(\d):/, '0$1:').replace(/^\d\d:\d\d$/, '$&:00')
            : node.text.toLowerCase(),
          node,
        );
      case 'member': {
        const object = this.expression(node.object, scope);
        const { name, shape } = propertyOf(this.shapeOf(object), node.property, this.environment.probe);
        return this.shaped(memberAt(object, [name], node), shape);
      }
      case 'array':
        return { kind: 'array', items: this.all(node.items, scope).map((item) => this.orNull(item)), span: node };
      case 'object':
        return this.row(node.fields, scope, node);
      case 'between':
        return call(COMPARISONS.BETWEEN, this.comparable(this.all([node.operand, node.low, node.high], scope)), node);
      case 'conditional': {
        const bound = super.bind(node, scope) as Expr & { kind: 'call' };
        const shape = this.shapeOf(bound.args[1]);
        return this.shaped(bound, shape.kind === 'scalar' ? SCALAR : shape);
      }
      case 'cast':
        return this.cast(node, scope);
      case 'subquery':
        return this.select(node.select, scope);
      default:
        return super.bind(node, scope);
    }
  }

  private cast({ operand, type, ...span }: ast.Node<'cast'>, scope: Scope): Expr {
    const conversion = [...CASTS].find(([name]) => name.toLowerCase() === type.name.toLowerCase())?.[1];
    if (!conversion)
      throw new QueryError(
        `${type.name} is not a type that CAST knows.${didYouMean(type.name, CASTS.keys()) || ` It knows ${[...CASTS.keys()].join(', ')}.`}`,
        type,
      );
    return this.scalar(call(conversion, [this.expression(operand, scope)], span), conversion.result);
  }

  /** Beside a date, the others are read as dates too, however the data spells them. */
  private comparable(operands: Expr[]): Expr[] {
    const isDate = (expr: Expr): boolean => hasType(this.shapeOf(expr), 'datetime');
    return operands.some(isDate)
      ? operands.map((expr) => (isDate(expr) ? expr : call(TO_DATETIME, [expr], expr.span)))
      : operands;
  }

  protected name(node: ast.Node<'name'>, scope: Scope): Expr {
    const found = scope.find(node.name);
    if (found) return this.shaped({ ...found, span: node }, this.shapeOf(found));
    const [alias] = scope.names().slice(-1);
    const advice =
      didYouMean(node.name, scope.names()) ||
      (alias
        ? ` A property needs its alias, as in ${alias}.${node.name}, and a column must be defined before it is used.`
        : '');
    throw new QueryError(`${node.name} is not a name in scope.${advice}`, node);
  }

  protected override unary(node: ast.Node<'unary'>, scope: Scope): Expr {
    if (node.operator === 'IS NULL') return call(IS_NULL, [this.expression(node.operand, scope)], node);
    const bound = super.unary(node, scope);
    const isInteger =
      bound.kind === 'literal'
        ? Number.isInteger(bound.value) && !(node.operand as ast.Node<'literal'>).fractional
        : bound.kind === 'call' && hasType(this.shapeOf(bound.args[0]), 'integer');
    return this.scalar(bound, isInteger ? 'integer' : undefined);
  }

  protected override binary(node: ast.Node<'binary'>, scope: Scope): Expr {
    const symbol = node.operator;
    if (symbol === 'AND' || symbol === 'OR') return super.binary(node, scope);
    if (SET_OPERATORS.includes(symbol)) {
      const operands = (symbol.startsWith('UNION') ? operandsOfChain(node, symbol) : [node.left, node.right]).map(
        (side) => this.nested(side, () => this.collection(side, scope)),
      );
      return this.shaped(
        setOperation(symbol, operands, node),
        symbol === 'OVERLAPS' ? SCALAR : { kind: 'collection', element: elementOf(this.shapeOf(operands[0])) },
      );
    }
    if (symbol === 'IN') {
      const [value, collection] = [this.expression(node.left, scope), this.collection(node.right, scope)];
      if (collection.kind === 'array') return call(COMPARISONS.IN, this.comparable([value, ...collection.items]), node);
      return { kind: 'membership', value, query: rowsOf(collection), nullsMatch: false, span: node };
    }
    const operands = this.all([node.left, node.right], scope);
    const comparison = this.comparison(symbol);
    if (comparison) return call(comparison, this.comparable(operands), node);
    const areIntegers = operands.every((operand) => hasType(this.shapeOf(operand), 'integer'));
    const callee = symbol === '+' ? PLUS : symbol === '/' && areIntegers ? builtIn('IntDiv') : operator(symbol);
    return this.scalar(call(callee, operands, node), areIntegers ? 'integer' : undefined);
  }

  protected call(node: ast.Node<'call'>, scope: Scope): Expr {
    const isNamed = (name: string): boolean => name.toLowerCase() === node.callee.name.toLowerCase();
    const special = ENTITY_COLLECTION_FUNCTIONS.find(isNamed);
    if (special) {
      checkArity(describe([special, 'collection', '', '']), node);
      return special in AGGREGATES || special === 'GroupPartition'
        ? this.aggregateCall(special, node, scope)
        : this.collectionCall(special, node, scope);
    }
    const callee = ENTITY_FUNCTIONS.find(({ name }) => isNamed(name));
    if (!callee) {
      const known = [...ENTITY_FUNCTIONS.map(({ name }) => name), ...ENTITY_COLLECTION_FUNCTIONS];
      throw new QueryError(
        `Entity SQL has no canonical function called ${node.callee.name}.${didYouMean(node.callee.name, known)}`,
        node.callee,
      );
    }
    if (node.distinct) throw new QueryError('Only an aggregate takes DISTINCT.', node);
    checkArity(callee, node);
    return this.scalar(call(callee, this.all(node.args, scope), node), callee.result);
  }

  private collectionCall(name: string, node: ast.Node<'call'>, scope: Scope): Expr {
    const collection = this.collection(node.args[0], scope);
    const element = elementOf(this.shapeOf(collection));
    if (name === 'Exists') return subquery('exists', rowsOf(collection), node);
    if (name === 'AnyElement') return this.shaped(subquery('first', rowsOf(collection), node), element);
    if (name === 'Set') return this.shaped(distinctOf(collection, node), { kind: 'collection', element });
    return this.shaped(flattened(collection, node), { kind: 'collection', element: elementOf(element) });
  }

  private aggregateCall(name: string, node: ast.Node<'call'>, scope: Scope): Expr {
    const [written] = node.args;
    const inner = scope.within('another aggregate');
    const namesSet = written.kind === 'name' && !scope.find(written.name);
    const argument = namesSet ? this.collection(written, inner) : this.expression(written, inner);
    const partition = (): Expr =>
      this.shaped(this.aggregate(MAKELIST, this.orNull(argument), node, scope), {
        kind: 'collection',
        element: this.shapeOf(argument),
      });
    const unique = (collection: Expr): Expr =>
      node.distinct ? this.shaped(distinctOf(collection, node), this.shapeOf(collection)) : collection;
    if (name === 'GroupPartition') return unique(partition());

    const callee = AGGREGATES[name];
    const type = callee === COUNT ? 'integer' : undefined;
    const isOverCollection = this.isOverCollection(argument, scope);
    if ('plan' in callee && !isOverCollection && !node.distinct) {
      return this.scalar(
        this.skippingNulls(callee, argument, (of, value) => this.aggregate(of, value, node, scope)),
        type,
      );
    }
    const rows = over([unique(isOverCollection ? argument : partition())], node);
    if (!('plan' in callee))
      return call(
        callee,
        [subquery('array', { ...rows, result: call(WITHOUT_NULL, [rows.result], node) }, node)],
        node,
      );
    const aggregates: Aggregate[] = [];
    const result = this.skippingNulls(callee, rows.result, (of, value) => {
      aggregates.push({ variable: { name: of.name.toLowerCase() }, callee: of, value, span: node });
      return reference(aggregates[aggregates.length - 1].variable, node);
    });
    return this.scalar(
      subquery('scalar', { ...rows, grouping: { keys: [], aggregates, having: [] }, result }, node),
      type,
    );
  }

  /** As in SQL, nulls do not count, and the sum of nothing is null. */
  private skippingNulls(
    callee: AggregateFunction,
    argument: Expr,
    file: (callee: AggregateFunction, value: Expr) => Expr,
  ): Expr {
    const { span } = argument;
    const value = call(WITHOUT_NULL, [argument], span);
    if (callee !== SUM) return file(callee, value);
    return call(
      CONDITIONAL,
      [
        call(COMPARISONS['>'], [file(COUNT, value), literal(0, span)], span),
        file(SUM, value),
        literal(undefined, span),
      ],
      span,
    );
  }

  private isOverCollection(argument: Expr, scope: Scope): boolean {
    const known = isCollection(this.shapeOf(argument), this.environment.probe);
    if (known !== undefined) return known;
    if (typeof scope.aggregates === 'string') return true;
    this.guess.wasNeeded = true;
    return this.guess.overCollections;
  }
}
