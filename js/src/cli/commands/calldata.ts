import { encodeCalldata } from '../../abi/calls.js'
import type { Node } from '../../abi/parameters.js'
import { prepareAbi } from '../../abi/prepared.js'
import { BsonError, quote } from '../../base/error.js'
import { EJSON } from '../../json/ejson.js'
import { type Command, type Flags, required, UsageError } from '../command.js'
import { ABI_OPTION, readAbi } from '../input/abi.js'
import { asBuffer, INPUT_OPTIONS, lines, readDocuments } from '../input/documents.js'
import { readText } from '../input/source.js'
import { OUTPUT_OPTION, writeOutput } from '../output.js'
import { checked } from './convert.js'

export const calldata: Command = {
  summary: 'Print the calldata of a call. For a function of one bytes parameter, one line for each document.',
  operands: '[ARGUMENT]...',
  options: {
    ...ABI_OPTION,
    function: { short: 'f', value: 'NAME', help: 'Its name, or its signature among overloads' },
    ...OUTPUT_OPTION,
    ...INPUT_OPTIONS,
  },
  examples: [
    'evm-bson calldata --abi out/Book.sol/Book.json -f submit invoice.json',
    `evm-bson calldata --abi abi.json -f 'pay(uint256,bytes)' 42 '{ memo: "rent" }'`,
  ],
  async run(flags, operands) {
    const name = required(flags, 'function')
    const abi = await readAbi(flags)
    const all = prepareAbi(abi).functions(name)
    const fitting = all.filter(
      ({ call }) =>
        call.tuple.nodes.length === operands.length ||
        (call.tuple.type === '(bytes)' && (all.length === 1 || operands.length === 0)),
    )
    const [chosen] = fitting
    if (chosen === undefined || fitting.length > 1) {
      throw new UsageError(
        `give --function and the arguments of one of: ${all.map(({ signature }) => signature).join(', ')}`,
      )
    }
    const call = (args: unknown[]): string => encodeCalldata({ abi, functionName: chosen.signature, args })
    if (chosen.call.tuple.type === '(bytes)')
      return writeOutput(
        flags,
        lines(readDocuments(flags, operands), (bytes) => call([checked(bytes)])),
      )
    const args: unknown[] = []
    for (const [index, node] of chosen.call.tuple.nodes.entries())
      args.push(await readArgument(node, operands[index] as string, flags))
    return writeOutput(flags, [`${call(args)}\n`])
  },
}

async function readArgument({ type, item, parts }: Node, text: string, flags: Flags): Promise<unknown> {
  if (item || parts) return EJSON.parse(await readText(text), { strict: flags.strict, lossless: true })
  if (type === 'bool') return text === 'true' ? true : text === 'false' ? false : text
  if (type.includes('int')) {
    if (/^(-?\d+|0x[\da-f]+)$/i.test(text)) return BigInt(text)
    throw new BsonError('InvalidValue', `expected a whole number for a ${type}, got ${quote(text)}`)
  }
  if (type !== 'bytes' || text.startsWith('0x')) return text
  const documents = []
  for await (const batch of readDocuments(flags, [text])) documents.push(...batch)
  if (documents[0] === undefined || documents.length > 1) {
    throw new BsonError('InvalidValue', `expected one document in ${quote(text)}, found ${documents.length}`)
  }
  return checked(asBuffer(documents[0].bytes))
}
