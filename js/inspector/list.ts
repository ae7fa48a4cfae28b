import { create } from './dom.js'

const ROW_HEIGHT = matchMedia('(pointer: coarse)').matches ? 28 : 22
const SPARE_ROWS = 4

/** A list of any length, of which only the rows in view exist. */
export class List {
  private readonly rows = create('div', '')
  private length = 0
  private drawn = ''

  constructor(
    readonly view: HTMLElement,
    private readonly drawRow: (index: number) => HTMLElement,
  ) {
    view.append(this.rows)
    view.addEventListener('scroll', () => this.draw())
    new ResizeObserver(() => this.draw()).observe(view)
  }

  get rowsInView(): number {
    return Math.floor(this.view.clientHeight / ROW_HEIGHT)
  }

  /** Draws anew, and scrolls to the row `wanted` unless it is in view. */
  show(length: number, wanted?: number): void {
    this.length = length
    this.rows.style.height = `${length * ROW_HEIGHT}px`
    if (wanted !== undefined) {
      const [top, room] = [wanted * ROW_HEIGHT, this.view.clientHeight - ROW_HEIGHT]
      const nearest = Math.min(top, Math.max(top - room, this.view.scrollTop))
      this.view.scrollTop = Math.abs(nearest - this.view.scrollTop) > 2 * ROW_HEIGHT ? top - room / 2 : nearest
    }
    this.drawn = ''
    this.draw()
  }

  private draw(): void {
    const first = Math.max(0, Math.floor(this.view.scrollTop / ROW_HEIGHT) - SPARE_ROWS)
    const count = Math.max(0, Math.min(this.length - first, this.rowsInView + 2 * SPARE_ROWS))
    if (this.drawn === `${first} ${count}`) return
    this.drawn = `${first} ${count}`
    const placed = (_: unknown, index: number): HTMLElement => {
      const row = this.drawRow(first + index)
      row.classList.add('row')
      Object.assign(row.style, { top: `${(first + index) * ROW_HEIGHT}px`, lineHeight: `${ROW_HEIGHT}px` })
      return row
    }
    this.rows.replaceChildren(...Array.from({ length: count }, placed))
  }
}
