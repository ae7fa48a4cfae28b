import { create } from './dom.js'
import { List } from './list.js'
import { type Field, fieldAt } from './model.js'

const WIDE_PANE = 540

/** One document's bytes, coloured by what each is. */
export class Dump {
  private readonly list: List
  private selected!: Field
  private faults: readonly number[] = []
  private columns = 16

  constructor(view: HTMLElement, onSelect: (field: Field) => void) {
    this.list = new List(view, (index) => this.draw(index))
    view.addEventListener('click', ({ target }) => {
      const { at } = (target as HTMLElement).dataset
      if (at !== undefined) onSelect(fieldAt(this.selected.payload, Number(at)))
    })
    new ResizeObserver(
      () => this.selected && this.show(this.selected, this.faults, this.selected.element.start),
    ).observe(view)
  }

  /** Scrolls to the byte `wanted`, if one is given. */
  show(selected: Field, faults: readonly number[], wanted: number | undefined): void {
    this.selected = selected
    this.faults = faults
    this.columns = this.list.view.clientWidth >= WIDE_PANE ? 16 : 8
    const rows = Math.ceil(this.length / this.columns)
    this.list.show(rows, wanted === undefined ? undefined : Math.floor(wanted / this.columns))
  }

  /** The first byte that a cut document lacks has a place too, to be marked. */
  private get length(): number {
    const { length } = this.selected.payload.bytes
    return this.faults.includes(length) ? length + 1 : length
  }

  private draw(index: number): HTMLElement {
    const first = index * this.columns
    const count = Math.min(this.columns, this.length - first)
    const cells = Array.from({ length: count }, (_, column) => this.cell(first + column))
    const letters = this.selected.payload.bytes
      .subarray(first, first + count)
      .map((byte) => (byte >= 0x20 && byte < 0x7f ? byte : 0xb7))
    const offset = create('span', 'offset', `${`${first}`.padStart(`${this.length}`.length)} `)
    const gap = '   '.repeat(this.columns - count)
    return create('div', '', offset, ...cells, gap, create('span', 'text', String.fromCharCode(...letters)))
  }

  private cell(at: number): HTMLElement {
    const { payload, element, parent } = this.selected
    const cell = create(
      'span',
      partOf(fieldAt(payload, at), at),
      payload.bytes[at]?.toString(16).padStart(2, '0') ?? '??',
    )
    cell.dataset.at = `${at}`
    cell.classList.toggle('selected', parent !== undefined && at >= element.start && at < element.end)
    cell.classList.toggle('fault', this.faults.includes(at))
    return cell
  }
}

/** Nothing for a byte after a fault, which no field accounts for. */
function partOf({ element: { start, payload, body, end } }: Field, at: number): string {
  if (at < payload) return at === start ? 'type' : 'name'
  if (body === 0) return 'value'
  return at < body || at === end - 1 ? 'frame' : ''
}
