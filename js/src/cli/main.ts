#!/usr/bin/env node
import { constants } from 'node:os'
import { CommanderError, Option, Command as Program } from 'commander'
import { BsonError } from '../base/error.js'
import { VERSION } from '../generated/version.js'
import { UsageError } from './command.js'
import { COMMANDS } from './commands/index.js'
import { isClosedPipe } from './output.js'
import { progress, warn } from './terminal.js'

const ABOUT_INPUT = `
Input is an argument, a file or standard input: JSON in any flavour, hex or binary; one document, an array,
JSON Lines or a mongodump file. The exit status is 0 on success, 1 on bad input and 2 on a wrong call.

Examples:
  evm-bson encode '{ total: Decimal128("107.78") }'
  evm-bson decode 0x0c000000106e000700000000
  evm-bson decode --help`

const program = new Program('evm-bson')
  .description('BSON for contracts and their clients.')
  .version(VERSION)
  .addHelpText('after', ABOUT_INPUT)
  .configureOutput({ outputError() {} })
  .exitOverride()

for (const [name, { summary, operands, options, examples, run }] of COMMANDS) {
  const command = program.command(name).summary(summary.replace(/\. .*/, '.')).description(summary)
  const declared = Object.entries(options).map(([flag, { short, value, help, multiple }]) => {
    const option = new Option(`${short ? `-${short}, ` : ''}--${flag}${value ? ` <${value}>` : ''}`, help)
    command.addOption(multiple ? option.argParser((each, earlier: string[] = []) => [...earlier, each]) : option)
    return [flag, option.attributeName()] as const
  })
  command
    .usage(`[options] ${operands}`)
    .allowExcessArguments()
    .addHelpText('after', `\nExamples:\n  ${examples.join('\n  ')}`)
    .action((given) =>
      run(
        Object.fromEntries(declared.filter(([, key]) => key in given).map(([flag, key]) => [flag, given[key]])),
        command.args,
      ),
    )
}

function fail(error: Error & { code?: unknown }): void {
  const isParser = error instanceof CommanderError
  if (isParser && error.exitCode === 0) return
  const isUsage = isParser || error instanceof UsageError || error.code === 'InvalidOption'
  const suffix = isUsage ? " (see 'evm-bson --help')" : error instanceof BsonError ? ` (${error.code})` : ''
  if (error.code !== 'commander.help')
    warn(error.message.replace(/^(E[A-Z]+|error): /, '').replaceAll('\n', ' ') + suffix)
  process.exitCode = isUsage ? 2 : 1
}

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (!isClosedPipe(error)) fail(error)
  process.exit()
})
process.on('exit', () => progress.clear())
// Exiting, unlike dying of the signal, lets an unfinished output file be removed.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const)
  process.on(signal, () => process.exit(128 + constants.signals[signal]))

await program.parseAsync().catch(fail)
