// The commands that take documents in any form and answer for each.

import { decodeCalldata } from '../../abi/calls.js'
import { validate as check, hash as hashOf } from '../../document/operations.js'
import { EJSON } from '../../json/ejson.js'
import { type FormatOptions, toJson } from '../../json/text.js'
import { type Command, type Flags, UsageError, wholeNumber } from '../command.js'
import { ABI_OPTION, BSON_OPTION, readAbi } from '../input/abi.js'
import { INPUT_OPTIONS, lines, mapDocuments, readDocuments } from '../input/documents.js'
import { OUTPUT_OPTION, SAFE_OPTION, safeFormat, writeOutput } from '../output.js'
import { safeJson } from '../terminal.js'

const OPERANDS = '[TEXT | FILE | -]...'

export function checked(bytes: Buffer): Buffer {
  check(bytes)
  return bytes
}

export const encode: Command = {
  summary: 'Write documents as BSON: one line of hex each, or binary.',
  operands: OPERANDS,
  options: {
    binary: { short: 'b', help: 'Write bytes, as mongodump does. Default for a .bson file' },
    ...OUTPUT_OPTION,
    ...INPUT_OPTIONS,
  },
  examples: [`evm-bson encode '{ total: Decimal128("107.78") }'`, 'evm-bson encode export.jsonl -o dump.bson'],
  async run(flags, operands) {
    const items = readDocuments(flags, operands, { mayBeEmpty: true })
    if (!flags.binary && !/\.bson$/i.test(flags.output ?? '')) {
      return writeOutput(
        flags,
        lines(items, (bytes) => `0x${checked(bytes).toString('hex')}`),
      )
    }
    if (process.stdout.isTTY && (flags.output ?? '-') === '-')
      throw new UsageError('bytes would garble the terminal: use --output or a pipe')
    return writeOutput(flags, mapDocuments(items, checked, Buffer.concat))
  },
}

export const decode: Command = {
  summary: 'Print documents as Extended JSON, one a line. With --abi, print calldata.',
  operands: OPERANDS,
  options: {
    mode: { short: 'm', value: 'MODE', help: 'relaxed (the default), canonical, shell or legacy' },
    indent: { value: 'N', help: 'Indent by N spaces' },
    readable: { short: 'r', help: 'Show addresses and 256-bit integers as such, not as binaries' },
    ...SAFE_OPTION,
    ...ABI_OPTION,
    ...BSON_OPTION,
    ...OUTPUT_OPTION,
    ...INPUT_OPTIONS,
  },
  examples: [
    'evm-bson decode 0x0c000000106e000700000000',
    'evm-bson decode --mode canonical dump.bson',
    'evm-bson decode --abi out/Book.sol/Book.json --readable calldata.txt',
  ],
  async run(flags, operands) {
    const format = formatOf(flags)
    const abi = flags.abi === undefined ? undefined : await readAbi(flags)
    const print = (data: Buffer): string => {
      if (abi) return EJSON.stringify(decodeCalldata({ abi, data, bson: flags.bson, lossless: true }), format)
      return toJson(checked(data), format)
    }
    return writeOutput(
      flags,
      lines(readDocuments(flags, operands, { wants: abi ? 'calls' : 'inside', mayBeEmpty: true }), (bytes) =>
        safeJson(print(bytes)),
      ),
    )
  },
}

export const hash: Command = {
  summary: "Print the keccak-256 of each document's BSON.",
  operands: OPERANDS,
  options: { ...OUTPUT_OPTION, ...INPUT_OPTIONS },
  examples: ['evm-bson hash invoice.json'],
  run: (flags, operands) =>
    writeOutput(
      flags,
      lines(readDocuments(flags, operands), (bytes) => hashOf(checked(bytes))),
    ),
}

function formatOf(flags: Flags): FormatOptions {
  const format = {
    mode: flags.mode,
    indent: wholeNumber(flags, 'indent'),
    readableEvm: flags.readable,
    ...safeFormat(flags),
  }
  // A wrong mode is refused before any input is read.
  toJson('0x0500000000', format)
  return format
}
