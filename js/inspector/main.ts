import { FORMS } from '../src/inspect/reader.js'
import { toHex } from '../src/wasm/hex.js'
import { byId, copyOnClick, create } from './dom.js'
import { Dump } from './dump.js'
import { type Finding, faultsOf, revertFindings, schemaFindings } from './findings.js'
import { analyse, type Field, fieldAt } from './model.js'
import { Tree } from './tree.js'
import { counted, factsOf, jsonOf, oneLine, pathOf, summaryOf, wholeValue } from './wording.js'

/** Longer input is read only once typing pauses. */
const QUICK_INPUT = 20_000
const PAUSE_MILLIS = 250
const MOST_NOTES = 50
/** A document's JSON is shown up to this many bytes. The tree has the rest, and copying gives it all. */
const LARGEST_SHOWN = 20_000

/** What a link holds. */
const inputs = {
  input: byId<HTMLTextAreaElement>('input'),
  from: byId<HTMLSelectElement>('from'),
  schema: byId<HTMLTextAreaElement>('schema'),
  revert: byId<HTMLTextAreaElement>('revert'),
}
const find = byId<HTMLInputElement>('find')
const tree = new Tree(byId('tree'), (field) => select(field, field.element.start))
const dump = new Dump(byId('bytes'), (field) => select(field, undefined))

let fields: Field[] = []
let findings: Finding[] = []
let selected: Field
let timer: ReturnType<typeof setTimeout> | undefined

async function update(): Promise<void> {
  const analysis = await analyse(
    inputs.input.value,
    FORMS.find((form) => form === inputs.from.value),
  )
  const { kind, payloads } = analysis
  fields = payloads.flatMap((payload) => payload.fields)
  findings = [...faultsOf(analysis), ...schemaFindings(analysis, inputs.schema.value)]
  byId('taken').textContent = kind ? `Read as ${kind}: ${counted(payloads.length, 'document')}` : ''
  byId('matches').textContent = ''
  byId('panes').hidden = fields.length === 0
  tree.load(fields)
  if (fields[0] === undefined) return note(findings)
  const faulty = findings.find(({ place }) => place)?.place
  const place = revertFindings(faulty?.payload ?? payloads[0], inputs.revert.value)[0]?.place ?? faulty
  select(place ? fieldAt(place.payload, place.offset) : fields[0], place?.offset ?? 0)
}

/** The bytes scroll to `wantedByte`, if it is given. */
function select(field: Field, wantedByte: number | undefined): void {
  selected = field
  const all = [...findings, ...revertFindings(field.payload, inputs.revert.value)]
  const places = all.flatMap(({ place }) => place ?? [])
  const { body, start, end } = field.element
  note(all)
  byId('path').textContent = field.parent ? oneLine(pathOf(field)) : 'Document'
  byId('facts').textContent = factsOf(field)
  byId('value').textContent = body && end - start > LARGEST_SHOWN ? summaryOf(field) : wholeValue(field)
  tree.show(field, new Set(places.map(({ payload, offset }) => fieldAt(payload, offset))))
  dump.show(
    field,
    places.filter(({ payload }) => payload === field.payload).map(({ offset }) => offset),
    wantedByte,
  )
}

function note(all: Finding[]): void {
  const items = all.slice(0, MOST_NOTES).map(({ text, isGood, place }) => {
    const item = create('li', isGood ? 'good' : '', text)
    if (place) item.addEventListener('click', () => select(fieldAt(place.payload, place.offset), place.offset))
    return item
  })
  if (all.length > MOST_NOTES) items.push(create('li', '', `${all.length - MOST_NOTES} more are marked in the tree.`))
  byId('notes').replaceChildren(...items)
}

/** Selects a field whose name, path or value holds the text: the first, or the next one in a direction. */
function search(direction: -1 | 0 | 1): void {
  const wanted = find.value.toLowerCase()
  const holds = (text: string): boolean => text.toLowerCase().includes(wanted)
  const isMatch = (field: Field): boolean =>
    holds(wanted.includes('.') ? pathOf(field) : field.element.name) || (!field.element.body && holds(summaryOf(field)))
  const matches = wanted === '' ? [] : fields.filter(isMatch)
  const current = matches.indexOf(selected)
  const index = direction === 0 || current < 0 ? 0 : (current + direction + matches.length) % matches.length
  const match = matches[index]
  byId('matches').textContent = match ? `${index + 1} of ${matches.length}` : wanted && 'none'
  if (match) select(match, match.element.start)
}

function openLink(): Promise<void> {
  const linked = new URLSearchParams(location.hash.slice(1))
  if (linked.has('input')) for (const [name, input] of Object.entries(inputs)) input.value = linked.get(name) ?? ''
  byId<HTMLDetailsElement>('checks').open = inputs.schema.value + inputs.revert.value !== ''
  return update()
}

for (const input of Object.values(inputs)) {
  input.addEventListener('input', () => {
    clearTimeout(timer)
    if (inputs.input.textLength < QUICK_INPUT) update()
    else timer = setTimeout(update, PAUSE_MILLIS)
  })
}
find.addEventListener('input', () => search(0))
find.addEventListener('keydown', ({ key, shiftKey }) => key === 'Enter' && search(shiftKey ? -1 : 1))
byId('next-match').addEventListener('click', () => search(1))
copyOnClick('copy-hex', () => toHex(selected.payload.bytes))
copyOnClick('copy-json', () => jsonOf(selected.payload.fields[0] as Field))
copyOnClick('copy-value', () => (selected.element.body ? jsonOf(selected) : wholeValue(selected)))
copyOnClick('copy-path', () => pathOf(selected))
copyOnClick('copy-link', () => {
  const filled = Object.entries(inputs).flatMap(([name, { value }]) => (value === '' ? [] : [[name, value]]))
  return `${location.href.split('#')[0]}#${new URLSearchParams(filled)}`
})
addEventListener('hashchange', openLink)
openLink()
