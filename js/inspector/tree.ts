import { create } from './dom.js'
import { List } from './list.js'
import type { Field } from './model.js'
import { oneLine, summaryOf, typeOf } from './wording.js'

const DEEPEST_INDENT = 12

/** The fields of every document, a row each. */
export class Tree {
  private readonly list: List
  private readonly closed = new Set<Field>()
  private all: Field[] = []
  private open: Field[] = []
  private faulty = new Set<Field>()
  private selected: Field | undefined

  constructor(
    view: HTMLElement,
    private readonly onSelect: (field: Field) => void,
  ) {
    this.list = new List(view, (index) => this.draw(index))
    view.addEventListener('keydown', (event) => this.press(event))
  }

  load(fields: Field[]): void {
    this.all = this.open = fields
    this.closed.clear()
    if (fields.length === 0) this.list.show(0)
  }

  show(selected: Field, faulty: Set<Field>): void {
    this.selected = selected
    this.faulty = faulty
    for (let above = selected.parent; above; above = above.parent) if (this.closed.has(above)) this.toggle(above)
    const index = this.open.indexOf(selected)
    this.list.view.setAttribute('aria-activedescendant', `row-${index}`)
    this.list.show(this.open.length, index)
  }

  private toggle(field: Field): void {
    if (!this.closed.delete(field)) this.closed.add(field)
    let hiddenBelow = Infinity
    this.open = this.all.filter((each) => {
      if (each.depth > hiddenBelow) return false
      hiddenBelow = this.closed.has(each) ? each.depth : Infinity
      return true
    })
  }

  private press(event: KeyboardEvent): void {
    const field = this.selected
    if (field === undefined || event.altKey || event.ctrlKey || event.metaKey) return
    const [hasChildren, isClosed] = [field.element.children.length > 0, this.closed.has(field)]
    const moved = (rows: number): Field | undefined =>
      this.open[Math.max(0, Math.min(this.open.length - 1, this.open.indexOf(field) + rows))]
    const toggled = (): Field => {
      this.toggle(field)
      return field
    }
    const keys: Record<string, () => Field | undefined> = {
      ArrowDown: () => moved(1),
      ArrowUp: () => moved(-1),
      PageDown: () => moved(this.list.rowsInView),
      PageUp: () => moved(-this.list.rowsInView),
      End: () => moved(Infinity),
      Home: () => moved(-Infinity),
      ArrowRight: () => (isClosed ? toggled() : moved(hasChildren ? 1 : 0)),
      ArrowLeft: () => (hasChildren && !isClosed ? toggled() : field.parent),
    }
    const next = keys[event.key]?.()
    if (next === undefined) return
    event.preventDefault()
    this.onSelect(next)
  }

  private draw(index: number): HTMLElement {
    const field = this.open[index] as Field
    const { element, parent, payload, depth } = field
    const hasChildren = element.children.length > 0
    const toggle = create('span', 'toggle', hasChildren ? (this.closed.has(field) ? '▸' : '▾') : '')
    toggle.style.paddingLeft = `${2 * Math.min(depth, DEEPEST_INDENT)}ch`
    const row = create(
      'div',
      `${parent ? '' : 'root'} ${this.faulty.has(field) ? 'faulty' : ''}`,
      toggle,
      create('bdi', 'name', parent ? `${oneLine(element.name)}:` : payload.where.replace(/^(the )?d/, 'D')),
      create('bdi', element.body ? 'value count' : 'value', oneLine(summaryOf(field))),
      create('span', 'type', parent ? typeOf(field) : payload.error ? 'damaged' : ''),
      create('span', 'offset', parent ? `${element.start}` : ''),
    )
    Object.assign(row, {
      id: `row-${index}`,
      role: 'treeitem',
      ariaLevel: depth + 1,
      ariaSelected: field === this.selected,
    })
    if (hasChildren) row.ariaExpanded = `${!this.closed.has(field)}`
    row.addEventListener('click', ({ target }) => {
      if (target === toggle && hasChildren) this.toggle(field)
      this.onSelect(field)
    })
    return row
  }
}
