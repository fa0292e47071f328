// Makes an element's contents match new HTML in place, so that focus, scrolling, open folds,
// half-typed text and a slider in mid-drag all survive a redraw.

function morph(element, html) {
  const fresh = document.createElement("template")
  fresh.innerHTML = html
  morphChildren(element, fresh.content)
}

function isSameThing(old, fresh) {
  return old.nodeName === fresh.nodeName && (old.id ?? "") === (fresh.id ?? "") && old.type === fresh.type
}

function morphChildren(parent, freshParent) {
  let next = parent.firstChild
  for (const fresh of [...freshParent.childNodes]) {
    let match = next
    if (fresh.id) while (match && !isSameThing(match, fresh)) match = match.nextSibling
    if (!match || !isSameThing(match, fresh)) {
      parent.insertBefore(fresh, next)
      continue
    }
    while (next !== match) next = removeAndGoOn(next)
    morphNode(match, fresh)
    next = match.nextSibling
  }
  while (next) next = removeAndGoOn(next)
}

function removeAndGoOn(node) {
  const following = node.nextSibling
  node.remove()
  return following
}

function morphNode(old, fresh) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue
    return
  }
  if (old.isEqualNode(fresh)) return
  const visitorOwns = (name) => name === "open" || (old.isHeld && (name === "min" || name === "max"))
  for (const { name } of [...old.attributes]) {
    if (!fresh.hasAttribute(name) && !visitorOwns(name)) old.removeAttribute(name)
  }
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value && !visitorOwns(name)) old.setAttribute(name, value)
  }
  if (!old.dataset.plot) morphChildren(old, fresh)
}
