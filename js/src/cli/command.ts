import { type ParseArgsConfig, parseArgs } from 'node:util'
import type { Loose } from '../base/types.js'

/** The values of a command's options. */
export type Flags = Record<string, Loose>

export interface Option {
  help: string
  /** The name of its value; none for a switch. */
  value?: string
  short?: string
  multiple?: boolean
}

export interface Command {
  summary: string
  /** What may follow the options. */
  operands: string
  options: Record<string, Option>
  examples: string[]
  run(flags: Flags, operands: string[]): Promise<void>
}

/** The command was called wrongly. It exits with status 2. */
export class UsageError extends Error {}

export function required(flags: Flags, name: string): Loose {
  if (flags[name] === undefined) throw new UsageError(`--${name} is needed`)
  return flags[name]
}

export function wholeNumber(flags: Flags, name: string): number | undefined {
  if (flags[name] === undefined) return undefined
  if (!/^(\d{1,14}|0x[\da-f]{1,12})$/i.test(flags[name])) throw new UsageError(`--${name} takes a whole number`)
  return Number(flags[name])
}

/** `parseArgs` would take a negative number for an option, so each passes through it behind a zero byte. */
export function parseCommandLine(command: Command, args: string[]): { values: Flags; positionals: string[] } {
  const { values, positionals } = parseArgs({
    args: args.map((text) => text.replace(/^(?=-\.?\d)/, '\0')),
    options: parserConfig(command),
    allowPositionals: true,
  })
  const restore = (value: Loose): Loose =>
    Array.isArray(value) ? value.map(restore) : typeof value === 'string' ? value.replace('\0', '') : value
  const flags = Object.entries(values).map(([name, value]) => [name, restore(value)])
  return { values: Object.fromEntries(flags), positionals: restore(positionals) }
}

function parserConfig({ options }: Command): NonNullable<ParseArgsConfig['options']> {
  const entries = Object.entries(options).map(([name, { value, short, multiple = false }]) => [
    name,
    { type: value ? 'string' : 'boolean', multiple, ...(short && { short }) },
  ])
  return { ...Object.fromEntries(entries), help: { type: 'boolean', short: 'h' } }
}

export function helpOf(name: string, { summary, operands, options, examples }: Command): string {
  const rows = Object.entries(options).map(([option, { short, value, help }]) => {
    return `  ${`${short ? `-${short}, ` : ''}--${option} ${value ?? ''}`.padEnd(24)}${help}`
  })
  const usage = `Usage: evm-bson ${name} [options] ${operands}`.trim()
  return [summary, '', usage, '', 'Options:', ...rows, '', 'Examples:', ...examples.map((line) => `  ${line}`)].join(
    '\n',
  )
}
