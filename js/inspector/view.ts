// A document as a tree beside its bytes. Text reaches the page only as text nodes.

import type { BsonError } from '../src/base/error.js'
import { calldataGas, type Element, outline } from '../src/inspect/outline.js'
import type { Found } from './input.js'

/** A browser slows down beyond this many bytes on screen. */
const MOST_BYTES = 20_000
const LONGEST_VALUE = 200

function create(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const node = Object.assign(document.createElement(tag), { className })
  for (const child of children) node.append(child)
  return node
}

export function render({ title, bytes }: Found): { view: HTMLElement; error: BsonError | undefined } {
  const { top, error } = outline(bytes)
  const dump = new Dump(bytes, error?.offset)
  const { standard, floor } = calldataGas(bytes)
  const heading = `${title}: ${bytes.length} bytes, ${standard} calldata gas (${floor} at the floor of EIP-7623)`
  const [tree, coloured] = error?.offset === 0 ? [create('div', ''), create('span', '')] : draw(top, dump)
  const legend = create(
    'div',
    'legend',
    ...['frame', 'type', 'name', 'value'].map((part) => create('span', part, part)),
  )
  const rest = dump.upTo(bytes.length, '')
  const note = bytes.length > MOST_BYTES ? `The first ${MOST_BYTES} bytes are shown.` : ''
  const panes = create(
    'div',
    'panes',
    create('div', 'tree', tree),
    create('div', 'bytes', legend, coloured, rest, note),
  )
  return { view: create('section', '', create('h2', '', heading), panes), error }
}

/** The element's part of the tree, and its bytes. Pointing at either lights up both. */
function draw(element: Element, dump: Dump): [HTMLElement, HTMLElement] {
  const { start, payload, body, end, type, name, text } = element
  const isTop = start === 0
  const shown = text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text
  const row = create(
    body ? 'summary' : 'div',
    '',
    create('bdi', 'name', isTop ? '' : `${name}: `),
    create('bdi', 'value', shown && `${shown} `),
    create('span', 'type', type),
  )
  const span = create(
    'span',
    '',
    dump.upTo(isTop ? 0 : start + 1, 'type'),
    dump.upTo(payload, 'name'),
    dump.upTo(body || end, body ? 'frame' : 'value'),
  )
  for (const target of [row, span]) {
    for (const event of ['pointerover', 'pointerout']) {
      target.addEventListener(event, (pointer) => {
        pointer.stopPropagation()
        for (const node of [row, span]) node.classList.toggle('linked', event === 'pointerover')
      })
    }
  }
  if (!body) return [row, span]
  const branch = create('div', 'branch')
  for (const child of element.children.filter((candidate) => candidate.start < MOST_BYTES)) {
    const [childRow, childSpan] = draw(child, dump)
    branch.append(childRow)
    span.append(childSpan)
  }
  span.append(dump.upTo(end - 1, ''), dump.upTo(end, 'frame'))
  return [Object.assign(create('details', '', row, branch), { open: true }), span]
}

/** The bytes as hex, handed out front to back. */
class Dump {
  private position = 0

  constructor(
    private readonly bytes: Uint8Array,
    private readonly fault: number | undefined,
  ) {}

  upTo(end: number, className: string): HTMLElement {
    const span = create('span', className)
    for (; this.position < Math.min(end, MOST_BYTES); this.position++) {
      const digits = (this.bytes[this.position] as number).toString(16).padStart(2, '0')
      span.append(this.position === this.fault ? create('mark', '', digits) : digits, ' ')
    }
    span.normalize()
    return span
  }
}
