// Users' text reaches the page only as text nodes, made here.

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T
}

export function create(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const node = Object.assign(document.createElement(tag), { className })
  node.append(...children)
  return node
}

const FEEDBACK_MILLIS = 1200

/** Makes a button copy some text, and say for a moment whether it could. `onRefusal` is told why not. */
export function copyOnClick(id: string, textOf: () => string, onRefusal: (reason: string) => void): void {
  const button = byId(id)
  button.addEventListener('click', async () => {
    try {
      await navigator.clipboard.writeText(textOf())
      button.dataset.outcome = 'Copied'
    } catch (error) {
      button.dataset.outcome = 'Not copied'
      onRefusal(`Nothing was copied: ${(error as Error).message}`)
    }
    setTimeout(() => delete button.dataset.outcome, FEEDBACK_MILLIS)
  })
}
