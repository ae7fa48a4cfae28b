#!/usr/bin/env node
import { constants } from 'node:os'
import { BsonError } from '../base/error.js'
import { VERSION } from '../generated/version.js'
import { helpOf, parseCommandLine, UsageError } from './command.js'
import { COMMANDS } from './commands/index.js'
import { progress, warn } from './terminal.js'

const HELP = `BSON for contracts and their clients.

Usage: evm-bson COMMAND [options] [input]

Commands:
${Array.from(COMMANDS, ([name, { summary }]) => `  ${name.padEnd(10)}${summary.replace(/\. .*/, '.')}`).join('\n')}

Input is an argument, a file or standard input: JSON in any flavour, hex or binary; one document, an array,
JSON Lines or a mongodump file. The exit status is 0 on success, 1 on bad input and 2 on a wrong call.

Examples:
  evm-bson encode '{ total: Decimal128("107.78") }'
  evm-bson decode 0x0c000000106e000700000000
  evm-bson decode --help`

async function main([name, ...args]: string[]): Promise<void> {
  if (name === 'help' && args[0]) return main([args[0], '--help'])
  if (name === '--help' || name === '-h' || name === 'help') return console.log(HELP)
  if (name === '--version' || name === '-V') return console.log(VERSION)
  const command = COMMANDS.get(name ?? '')
  if (name === undefined || command === undefined)
    throw new UsageError(name ? `there is no command '${name}'` : 'give a command')
  const { values, positionals } = parseCommandLine(command, args)
  return values.help ? console.log(helpOf(name, command)) : command.run(values, positionals)
}

function fail(error: Error & { code?: unknown }): void {
  const isUsage = error instanceof UsageError || /^(InvalidOption|ERR_PARSE_ARGS)/.test(String(error.code))
  const suffix = isUsage ? " (see 'evm-bson --help')" : error instanceof BsonError ? ` (${error.code})` : ''
  warn(error.message.replace(/^E[A-Z]+: /, '').replaceAll('\n', ' ') + suffix)
  process.exitCode = isUsage ? 2 : 1
}

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // The reader has what it wanted, as with `| head`.
  if (error.code !== 'EPIPE') fail(error)
  process.exit()
})
process.on('exit', () => progress.clear())
// Exiting, unlike dying of the signal, lets an unfinished output file be removed.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const)
  process.on(signal, () => process.exit(128 + constants.signals[signal]))

await main(process.argv.slice(2)).catch(fail)
