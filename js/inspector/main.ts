import { BsonError } from '../src/base/error.js'
import { findDocuments } from './input.js'
import { render } from './view.js'

const input = document.getElementById('input') as HTMLTextAreaElement
const alert = document.getElementById('error') as HTMLElement
const documents = document.getElementById('documents') as HTMLElement

function report(error: BsonError | undefined): void {
  alert.textContent = error ? `${error.code}: ${error.message}` : ''
}

function update(): void {
  try {
    const results = findDocuments(input.value).map(render)
    documents.replaceChildren(...results.map(({ view }) => view))
    report(results.find(({ error }) => error)?.error)
  } catch (error) {
    if (!(error instanceof BsonError)) throw error
    documents.replaceChildren()
    report(error)
  }
}

input.addEventListener('input', update)
update()
