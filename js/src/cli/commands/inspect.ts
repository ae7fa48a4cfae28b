import { calldataGas, type Element, outline } from '../../inspect/outline.js'
import type { Command } from '../command.js'
import { INPUT_OPTIONS, readDocuments } from '../input/documents.js'
import { OUTPUT_OPTION, writeOutput } from '../output.js'
import { safeLine } from '../terminal.js'
import { documentsIn } from './convert.js'

const BYTES_A_ROW = 16
const LONGEST_VALUE = 80

export const inspect: Command = {
  summary: 'Show each byte range of a document beside its meaning, and its calldata gas.',
  operands: '[TEXT | FILE | -]...',
  options: { ...OUTPUT_OPTION, ...INPUT_OPTIONS },
  examples: [`evm-bson inspect '{ name: "Ada", age: 36 }'`, 'evm-bson inspect payload.hex'],
  async run(flags, operands) {
    async function* reports(): AsyncGenerator<string> {
      for await (const batch of readDocuments(flags, operands)) {
        for (const bytes of batch.flatMap((item) => documentsIn(item.bytes))) yield* report(Buffer.from(bytes))
      }
    }
    return writeOutput(flags, reports())
  },
}

function* report(bytes: Buffer): Generator<string> {
  const { top, error } = outline(bytes)
  const fault = error?.offset ?? Infinity
  let text = ''
  const row = (start: number, end: number, depth: number, meaning: string): void => {
    for (let from = start; from < end && start <= fault; from += BYTES_A_ROW) {
      const to = Math.min(end, from + BYTES_A_ROW)
      const digits = bytes.toString('hex', from, to).replace(/..(?=.)/g, '$& ')
      const note = from === start ? '  '.repeat(depth) + safeLine(meaning) : ''
      text += `${`${`${from}-${to - 1}`.padStart(13)}  ${digits.padEnd(3 * BYTES_A_ROW)} ${note}`.trimEnd()}\n`
    }
  }
  const visit = (element: Element, depth: number): void => {
    const { start, payload, body, end, type, name, text: value } = element
    row(start, payload, depth - 1, `${type} ${JSON.stringify(name)}`)
    if (body === 0) row(payload, end, depth, value.length > LONGEST_VALUE ? `${value.slice(0, LONGEST_VALUE)}…` : value)
    else {
      row(payload, body, depth, `${end - payload} bytes ${value}`)
      for (const child of element.children) visit(child, depth + 1)
      if (end <= fault) row(end - 1, end, depth, 'end')
    }
  }
  if (fault > 0) visit(top, 0)
  if (error) {
    row(fault, Math.min(bytes.length, fault + BYTES_A_ROW), 0, `<- ${error.reason}`)
    yield text
    throw error
  }
  const { standard, floor } = calldataGas(bytes)
  yield `${text}${bytes.length} bytes; calldata gas ${standard}, or ${floor} at the floor of EIP-7623\n`
}
