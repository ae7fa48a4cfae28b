import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { test } from 'node:test'
import { decode, schema as s } from 'evm-bson'
import { randomDescription } from '../../tests/harness/schemas/descriptions.js'
import { Random } from '../../tests/harness/schemas/random.js'
import { namedIn, plainValue, randomValue } from '../../tests/harness/schemas/values.js'
import { Runtime } from '../src/wasm/runtime.js'

const generators = new Runtime(new WebAssembly.Module(readFileSync('dist/generators.wasm')))
const [OLD_DATA, OLD_READERS, OLD_CODE] = [1, 2, 3]

function changes(old, current, direction) {
  generators.loadText([old, current].map((description) => JSON.stringify(description)).join('\0'))
  return generators
    .finish(generators.start().breaking_changes(generators.length, 0, direction))
    .outputTexts()
    .filter(Boolean)
}

test('each kind of change breaks just those that it should', () => {
  const { string, int32, int64, uint, decimal, oneOf, literal, array } = s
  const document = (fields, options) => s.document(fields, { unknown: 'drop', ...options })
  const strict = (fields) => document(fields, { name: 'Form', unknown: 'refuse' })
  const union = (...kinds) =>
    s.union(
      'kind',
      kinds.map((kind) => document({ kind: literal(kind) })),
    )
  const n = int32()
  for (const [old, current, broken] of [
    [{ n }, { n, note: string().optional() }, ''],
    [{ n }, { n, note: string().default('') }, ''],
    [{ n }, { count: n.storedAs('n') }, ''],
    [{ n, m: n }, { m: n, n }, ''],
    [{ n }, { n, note: string() }, 'data'],
    [{ n, note: string().optional() }, { n }, 'data'],
    [{ n, m: n }, { n }, 'data readers'],
    [{ n: n.optional() }, { count: n.optional().formerly('n') }, 'readers'],
    [{ n: n.optional() }, { count: n.optional() }, 'data readers'],
    [{ n: n.optional() }, { n: n.optional().storedAs('c') }, 'data readers'],
    [{ a: n, b: n }, { a: n.storedAs('b'), b: n.storedAs('a') }, 'data readers'],
    [{ n }, { n: n.optional() }, 'readers'],
    [{ n: n.optional() }, { n: n.default(0) }, 'data'],
    [{ n: n.default(0) }, { n: n.default(1) }, 'data readers'],
    [{ n, m: n.optional() }, { n, m: n.retired() }, ''],
    [{ n, m: n }, { n, m: n.retired() }, 'readers'],
    [{ n, m: n.retired() }, { n, m: string().optional() }, 'data readers'],
    [{ n, m: n.retired() }, { n }, 'data'],
    [{ n }, { n: int32({ min: 0 }) }, 'data'],
    [{ n: string({ min: 2 }) }, { n: string({ min: 1 }) }, 'readers'],
    [{ n: decimal({ scale: 2, max: '9' }) }, { n: decimal({ scale: 2, max: '9.01' }) }, 'readers'],
    [s.versions({ v1: document({ n }) }), s.versions({ v2: document({ m: n }), v1: document({ n }) }), 'readers'],
    [s.versions({ v2: document({ m: n }), v1: document({ n }) }), s.versions({ v2: document({ m: n }) }), 'data'],
    [{ n }, { n: n.nullable() }, 'readers'],
    [{ n }, { n: int64() }, 'readers'],
    [{ n: uint(24) }, { n }, 'readers'],
    [{ n: uint(32) }, { n }, 'data readers'],
    [{ n }, { n: decimal({ scale: 2 }) }, 'readers'],
    [{ n: decimal({ scale: 2 }) }, { n: decimal({ scale: 4 }) }, 'data readers'],
    [{ n: oneOf(['a']) }, { n: oneOf(['b', 'a']) }, 'readers'],
    [{ n: string({ max: 9 }) }, { n: string({ max: 8 }) }, 'data'],
    [{ n: array(document({ n })) }, { n: array(document({ n: int64() })) }, 'readers'],
    [{ n: union('a') }, { n: union('a', 'b') }, 'readers'],
    [document({ n }, { unknown: 'refuse' }), document({ n, m: n.optional() }), 'readers'],
    [strict({ n }), strict({ n, m: n.optional() }), 'data readers'],
    [strict({ n, m: n }), strict({ m: n, n }), 'data readers'],
    [strict({ n }), strict({ count: n.storedAs('n') }), 'data readers'],
    [strict({ n }), document({ n }, { name: 'Form' }), 'data readers'],
    [strict({ n }), strict({ n: n.formerly('count') }), ''],
  ]) {
    const [before, after] = [old, current].map((type) => s.describe('decode' in type ? type : document(type)))
    const who = [
      ['data', OLD_DATA],
      ['readers', OLD_READERS],
    ].filter(([, direction]) => changes(before, after, direction).length > 0)
    const pair = JSON.stringify([before, after])
    assert.deepEqual([who.map(([name]) => name).join(' '), pair], [broken, pair])
  }
})

test('old code breaks if a struct or an enum changes the order or the types of its members', () => {
  const [n, side] = [s.int32(), (...values) => s.oneOf(values)]
  const card = (kind) => s.document({ kind: s.literal(kind) })
  for (const [old, current, isBroken] of [
    [{ side: side('buy', 'sell') }, { side: side('sell', 'buy') }, true],
    [{ side: side('buy', 'sell') }, { side: side('buy', 'sell', 'swap') }, false],
    [{ pay: s.union('kind', [card('a'), card('b')]) }, { pay: s.union('kind', [card('b'), card('a')]) }, true],
    [{ a: n, b: n }, { b: n, a: n }, true],
    [{ a: n }, { a: n.optional() }, true],
    [{ a: n, b: n }, { a: n.retired(), b: n }, false],
    [{ a: s.decimal({ scale: 2 }) }, { a: s.decimal({ scale: 2, min: '0' }) }, true],
    [{ a: n }, { a: s.int32({ max: 5 }) }, false],
  ]) {
    const [before, after] = [old, current].map((fields) => s.describe(s.document(fields)))
    assert.equal(changes(before, after, OLD_CODE).length > 0, isBroken, JSON.stringify([before, after]))
  }
})

const RETYPES = [
  ...['int32', 'int64', 'uint256', 'string', 'bytes', 'boolean', 'any', 'double', 'decimal'].map((type) => ({ type })),
  ...[8, 64, 256].flatMap((bits) => [
    { type: 'int', bits },
    { type: 'uint', bits },
  ]),
  ...[0, 2, 70].map((scale) => ({ type: 'decimal', scale })),
]

const documentsIn = (node) => [
  ...(node.fields ? [node] : []),
  ...(node.fields ?? node.members ?? (node.item ? [node.item] : [])).flatMap(documentsIn),
]

function changeOne(random, description) {
  const document = random.pick(documentsIn(description))
  const { fields } = document
  const index = random.below(fields.length)
  const field = fields[index] ?? {}
  const stored = field.storedAs ?? field.field
  random.pick([
    () => fields.splice(index, 1),
    () => fields.push({ field: 'added', ...random.pick(RETYPES), optional: !random.oneIn(3) }),
    () => fields.reverse(),
    () => Object.assign(document, { unknown: random.pick(['drop', 'keep', 'refuse']) }),
    () => Object.assign(field, { optional: !field.optional }),
    () => Object.assign(field, { nullable: !field.nullable }),
    () => Object.assign(field, { storedAs: 'moved', formerly: random.oneIn(2) ? [stored] : [] }),
    () => Object.assign(field, { max: random.pick([undefined, 2, 32, 999]) }),
    () => Object.assign(field, { min: random.pick([undefined, 0, 1, '1']) }),
    () => Object.assign(field, { retired: !field.retired, optional: undefined, default: undefined }),
    () =>
      Object.assign(field, {
        default: plainValue(random, { type: 'any', ...field }, namedIn(description)),
        optional: undefined,
      }),
    () => (field.values ?? field.members)?.splice(1, 1),
    ...Array(4).fill(() =>
      fields.splice(index, 1, {
        field: field.field,
        storedAs: stored,
        optional: field.optional,
        ...random.pick(RETYPES),
      }),
    ),
  ])()
}

/** Whether `read` has all that `sent` has, with numbers compared by value. A reader may leave out what `mayLose` allows. */
function crosses(sent, read, mayLose) {
  const isNumber = (value) => ['number', 'bigint'].includes(typeof value) || value?.toUnits
  const units = (value) => value.toUnits?.(80) ?? BigInt(value) * 10n ** 80n
  if (isNumber(sent) && isNumber(read)) return Object.is(sent, read) || units(sent) === units(read)
  if (Object(sent) !== sent || Object(read) !== read) return sent === read
  if (sent instanceof Date) return +sent === +read
  return Object.keys(sent).every((name) => (name in read ? crosses(sent[name], read[name], mayLose) : mayLose(name)))
}

/** A change may leave no valid description, as by giving a boolean a `max`. */
function loaded(description) {
  try {
    return [{ description, type: s.fromDescription(description) }]
  } catch (error) {
    assert.equal(error.code, 'InvalidSchema')
    return []
  }
}

test('where it calls a direction safe, values cross in it unchanged', () => {
  const random = new Random(1)
  const verdicts = { safe: 0, breaking: 0 }
  for (let round = 0; round < 600; round++) {
    const original = randomDescription(random, { name: 'Form', isSigned: false, width: 1 + random.below(3) })
    const changed = structuredClone(original)
    changeOne(random, changed)
    const pair = [original, JSON.parse(JSON.stringify(changed))].flatMap(loaded)
    if (pair.length < 2) continue
    const [old, current] = random.oneIn(2) ? pair : pair.reverse()
    for (const [direction, writer, reader] of [
      [OLD_DATA, old, current],
      [OLD_READERS, current, old],
    ]) {
      const isSafe = changes(old.description, current.description, direction).length === 0
      verdicts[isSafe ? 'safe' : 'breaking']++
      // Old readers may drop a field only if they do not have it under any name.
      const count = (side, name) => JSON.stringify(side.description).split(`"field":${JSON.stringify(name)}`).length
      const isRetired = (name) =>
        documentsIn(reader.description).some(({ fields }) =>
          fields.some((field) => field.field === name && field.retired),
        )
      const mayLose = (name) =>
        isRetired(name) || (direction === OLD_READERS && count(writer, name) > count(reader, name))
      for (let trial = 0; isSafe && trial < 8; trial++) {
        const payload = writer.type.encode(randomValue(random, writer.description, namedIn(writer.description)))
        const [sent, read] = [writer.type.decode(payload), reader.type.decode(payload)]
        // A field of any type shows its stored names.
        assert.ok(
          crosses(sent, read, mayLose) || crosses(decode(payload), decode(reader.type.encode(read)), () => false),
          JSON.stringify([writer.description, reader.description]),
        )
      }
    }
  }
  assert.ok(verdicts.safe > 300 && verdicts.breaking > 300, JSON.stringify(verdicts))
})
