import { BsonError } from '../../base/error.js'
import { LENGTH_SIZE } from '../../inspect/frame.js'
import { calldataGas, type Element, outline } from '../../inspect/outline.js'
import { type Command, type Flags, UsageError, wholeNumber } from '../command.js'
import { asBuffer, INPUT_OPTIONS, readDocuments } from '../input/documents.js'
import { readText } from '../input/source.js'
import { OUTPUT_OPTION, writeOutput } from '../output.js'
import { safeLine, warn } from '../terminal.js'
import { serveInspector } from '../web.js'

const BYTES_A_ROW = 16
const LONGEST_VALUE = 80

export const inspect: Command = {
  summary: 'Show each byte range of a document beside its meaning, and its calldata gas.',
  operands: '[TEXT | FILE | -]...',
  options: {
    web: { help: 'Serve a page that does this, on loopback' },
    port: { value: 'N', help: 'Its port. Default: any free one' },
    ...OUTPUT_OPTION,
    ...INPUT_OPTIONS,
  },
  examples: [`evm-bson inspect '{ name: "Ada", age: 36 }'`, 'evm-bson inspect receipt.json', 'evm-bson inspect --web'],
  async run(flags, operands) {
    if (flags.web) return serve(flags, operands)
    async function* reports(): AsyncGenerator<string> {
      // A damaged document hides none after it. The last fault is thrown, so that no output file is left.
      let failure: BsonError | undefined
      for await (const batch of readDocuments(flags, operands, { wants: 'inside' })) {
        for (const { bytes, fault, within, where } of batch) {
          const outlined = outline(bytes)
          const error = fault ?? outlined.error
          if (bytes.length > 0) yield report(asBuffer(bytes), outlined.top, error)
          if (failure && error) warn(`${failure.message} (${failure.code})`)
          if (error) failure = within ? new BsonError(error.code, `${where()}: ${error.message}`) : error
        }
      }
      if (failure) throw failure
    }
    return writeOutput(flags, reports())
  },
}

async function serve(flags: Flags, operands: string[]): Promise<void> {
  if (operands.length > 1) throw new UsageError('--web takes one input at most')
  const fragment = operands.length > 0 ? `#${new URLSearchParams({ input: await readText(operands[0]) })}` : ''
  console.log((await serveInspector(wholeNumber(flags, 'port') ?? 0)) + fragment)
  warn('the inspector is at that address; Ctrl-C stops it')
}

function report(bytes: Buffer, top: Element, error: BsonError | undefined): string {
  const fault = error?.offset ?? Infinity
  // A fault in the length is no reason to hide the fields.
  const shownTo = fault === 0 ? Infinity : fault
  let text = ''
  const row = (start: number, end: number, depth: number, meaning: string): void => {
    for (let from = start; from < Math.min(end, bytes.length) && start <= shownTo; from += BYTES_A_ROW) {
      const to = Math.min(end, bytes.length, from + BYTES_A_ROW)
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
      if (end <= shownTo && (depth > 0 || !error)) row(end - 1, end, depth, 'end')
    }
  }
  if (fault > 0 || top.children.length > 0) visit(top, 0)
  if (error) {
    if (fault >= bytes.length) return `${text}${`${bytes.length}`.padStart(13)}  <- ${safeLine(error.reason)}\n`
    row(fault, fault + (fault === 0 && top.children.length > 0 ? LENGTH_SIZE : BYTES_A_ROW), 0, `<- ${error.reason}`)
    return text
  }
  const { standard, floor } = calldataGas(bytes)
  return `${text}${bytes.length} bytes; calldata gas ${standard}, or ${floor} at the floor of EIP-7623\n`
}
