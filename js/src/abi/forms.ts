// ABIs and signatures in the forms that people have.

import { parseAbi, parseAbiParameters } from 'abitype'
import { quote } from '../base/error.js'
import type { Loose } from '../base/types.js'
import { invalidAbi, Tuple } from './parameters.js'
import type { Abi } from './types.js'

/** A JSON ABI from its text, a list of signatures, ethers' fragments, or whatever holds one. */
export function toJsonAbi(source: Loose): Abi {
  if (typeof source === 'string') return toJsonAbi(parseJson(source))
  if (!Array.isArray(source)) return toJsonAbi(unwrapped(source))
  const signatures = source.filter((item) => typeof item === 'string')
  const items = source.filter((item) => typeof item !== 'string')
  if (!items.every((item) => typeof item === 'object' && item !== null)) throw notAnAbi()
  return [
    ...items.map((item) => (typeof item.format === 'function' ? fromFragment(item) : item)),
    ...(signatures.length === 0 ? [] : parsing(() => parseAbi(signatures.map(plainDeclaration)))),
  ]
}

/** `function pay(uint amount, bytes calldata note) external` as `pay(uint256,bytes)`. A bare name stays as it is. */
export function canonicalSignature(text: string): string {
  const [, name, rest] = /^\s*(?:(?:function|event|error)\s+)?([\w$]+)\s*(\(.*)?$/s.exec(text) ?? []
  if (rest === undefined) return name ?? text
  const list = tidy(rest.slice(1, endOfList(rest) - 1))
  return name + new Tuple(list === '' ? [] : parsing(() => parseAbiParameters(list))).type
}

/** The ABI in an artifact, ethers' `Interface`, an explorer's answer or solc's output. */
function unwrapped(holder: Loose): unknown {
  const inner = holder?.abi ?? holder?.fragments ?? holder?.result ?? holder?.output?.abi
  if (inner) return inner
  if (typeof holder?.contracts !== 'object' || holder.contracts === null) throw notAnAbi()
  // Combined JSON lists contracts, and standard JSON files of contracts.
  const found = Object.entries<Loose>(holder.contracts).flatMap(([name, entry]) =>
    entry?.abi ? [[name, entry]] : Object.entries(entry ?? {}),
  )
  if (found.length === 1) return found[0]?.[1]
  throw invalidAbi(`expected one contract, got ${found.length}: ${quote(found.map(([name]) => name).join(', '))}`)
}

function fromFragment(fragment: Loose): object {
  // ethers cannot format a struct's declaration, which says nothing that its uses do not.
  return fragment.type === 'struct' ? { type: 'struct' } : JSON.parse(fragment.format('json'))
}

/** Leaves out what only an implementation has: modifiers, `override`, and its body's brace. */
function plainDeclaration(declaration: string): string {
  const text = tidy(declaration).replace(/ ?[;{]$/, '')
  if (!text.startsWith('function ')) return text
  const end = endOfList(text)
  const mutability = / ?\b(view|pure|payable)\b/.exec(text.slice(end).split('returns')[0] as string)?.[1]
  const returns = /\breturns ?(\(.*)/.exec(text.slice(end))?.[1]
  return [text.slice(0, end).replace(/^(function [\w$]+) \(/, '$1('), mutability, returns && `returns ${returns}`]
    .filter(Boolean)
    .join(' ')
}

function tidy(text: string): string {
  return text
    .replace(/\s+/g, ' ')
    .replace(/\btuple ?\(|\( /g, '(')
    .replace(/ \)/g, ')')
    .replace(/\baddress payable\b/g, 'address')
    .trim()
}

/** Just past the parenthesis that closes the first one. */
function endOfList(text: string): number {
  let depth = 0
  for (const { 0: bracket, index } of text.matchAll(/[()]/g)) {
    depth += bracket === '(' ? 1 : -1
    if (depth === 0) return index + 1
  }
  throw invalidAbi(`the parentheses of ${quote(text)} do not match`)
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text.trim())
  } catch {
    throw notAnAbi()
  }
}

function parsing<T>(parse: () => T): T {
  try {
    return parse()
  } catch (error) {
    const { shortMessage, details } = error as Loose
    throw invalidAbi([shortMessage ?? `${error}`, details && quote(details)].filter(Boolean).join(' '))
  }
}

function notAnAbi(): Error {
  return invalidAbi('expected a JSON ABI, a list of signatures, or an artifact with an "abi" field')
}
