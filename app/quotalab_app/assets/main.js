// Sends what the visitor does to the server, and shows the drawings that come back.

const FRAME_MS = 16
const LATE_MS = 500
const regions = {}
const unshown = new Set()
const sentAt = new Map()
let bridge = null
let sent = 0
let acknowledged = 0
let roundTrip = null // the network's own delay, at its least
let heldBack = null // the newest value of a drag, while the server is behind
let lastMove = null // the newest value of a drag, sent or not
let held = null // the slider under the pointer
let latest = null
let frameRequested = false
let addressTimer = null
let lateTimer = null
let isCutOff = false

function send(message, control = null) {
  if (isCutOff) return
  if (heldBack && heldBack.control !== control) send(heldBack.message, heldBack.control)
  heldBack = null
  sent += 1
  sentAt.set(sent, performance.now())
  control?.closest(".field")?.querySelectorAll("[data-key]").forEach((twin) => (twin.awaited = sent))
  if (control) control.awaited = sent
  document.body.dataset.state = "waiting"
  lateTimer ??= setTimeout(markLate, LATE_MS, true)
  bridge.send_msg(JSON.stringify({ ...message, number: sent, dragging: held !== null }))
}

function markLate(isLate) {
  document.getElementById("top").classList.toggle("late", isLate)
}

// As many values may be on their way as fill the network's delay. More would only queue.
function hasRoom() {
  return sent - acknowledged <= Math.min(Math.floor(roundTrip / FRAME_MS) + 1, 20)
}

function receive(text) {
  const drawing = JSON.parse(text)
  acknowledged = drawing.acknowledged
  clearTimeout(lateTimer)
  lateTimer = acknowledged < sent ? setTimeout(markLate, LATE_MS, true) : null
  markLate(false)
  if (sentAt.has(acknowledged)) {
    const travelled = performance.now() - sentAt.get(acknowledged) - drawing.waited
    roundTrip = Math.max(Math.min(roundTrip ?? Infinity, travelled), 0)
  }
  for (const number of sentAt.keys()) if (number <= acknowledged) sentAt.delete(number)
  if (heldBack && hasRoom()) send(heldBack.message, heldBack.control)
  for (const [name, pieces] of Object.entries(drawing.html)) {
    regions[name] = pieces.map((piece, at) => piece ?? regions[name][at])
    unshown.add(name)
  }
  receivePlots(drawing, held !== null)
  if (drawing.effects.some(({ kind }) => kind === "navigate")) showAddress()
  for (const effect of drawing.effects) effects[effect.kind](effect)
  latest = drawing
  if (held) addressTimer ??= setTimeout(showAddress, 400) // browsers limit how often it may change
  else showAddress()
  if (!frameRequested) requestAnimationFrame(show)
  frameRequested = true
}

function showAddress() {
  clearTimeout(addressTimer)
  addressTimer = null
  if (latest?.link && latest.link !== location.search) history.replaceState(null, "", latest.link)
}

async function show() {
  frameRequested = false
  for (const name of unshown) morph(document.getElementById(name), regions[name].join(""))
  unshown.clear()
  if (document.title !== latest.title) document.title = latest.title
  document.querySelectorAll("[data-key]").forEach(settle)
  if (isCutOff) freeze()
  await showPlots(held !== null)
  const waiting = acknowledged < sent || frameRequested || [...plots.values()].some(({ view }) => !view)
  document.body.dataset.state = waiting ? "waiting" : latest.busy ? "working" : "ready"
}

// A control shows the server's value, unless the visitor has moved on from it.
function settle(control) {
  const isAhead = control.awaited > acknowledged || control.closest(".field")?.contains(held ?? heldBack?.control ?? null)
  if (isAhead || control.isBeingTyped) return
  if (control.type === "checkbox") control.checked = control.dataset.value === "true"
  else if (control.value !== control.dataset.value) control.value = control.dataset.value
}

document.addEventListener("input", ({ target }) => {
  if (!target.dataset.key) return
  if (target.type !== "range") return void (target.isBeingTyped = target.type === "text")
  const value = target.dataset.none && target.value === target.max ? target.dataset.none : target.value
  target.closest(".field").querySelector(".typed input").value = value
  const message = { key: target.dataset.key, value }
  lastMove = { message, control: target }
  if (hasRoom()) send(message, target)
  else heldBack = lastMove
})

document.addEventListener("change", ({ target }) => {
  if (target.dataset.upload) return sendFiles(target)
  if (!target.dataset.key || target.type === "range") return
  target.isBeingTyped = false
  send({ key: target.dataset.key, value: target.type === "checkbox" ? String(target.checked) : target.value }, target)
})

document.addEventListener("focusout", ({ target }) => (target.isBeingTyped = false))

document.addEventListener("pointerdown", ({ target }) => {
  if (target.type !== "range") return
  held = target
  lastMove = null
  held.isHeld = true
})

for (const type of ["pointerup", "pointercancel", "touchend"]) {
  addEventListener(type, () => {
    if (!held) return
    held.isHeld = false
    held = null
    // Even if it has been sent: a busy server answers a released slider before a held one.
    if (lastMove && (heldBack || acknowledged < sent)) send(lastMove.message, lastMove.control)
    unshown.add("rail").add("page")
    showAddress()
    show()
  })
}

document.addEventListener("click", (event) => {
  const source = event.target.closest("[data-action]:not(form), [data-local]")
  for (const menu of document.querySelectorAll(".menu[open]")) {
    if (source || !menu.contains(event.target)) menu.open = false
  }
  if (!source || (source.href && (event.ctrlKey || event.metaKey))) return
  event.preventDefault()
  if (source.dataset.confirm && !confirm(source.dataset.confirm)) return
  if (source.dataset.local) localActions[source.dataset.local]()
  else send({ action: source.dataset.action, value: source.dataset.value ?? "" })
})

document.addEventListener("submit", (event) => {
  event.preventDefault()
  const fields = Object.fromEntries(new FormData(event.target, event.submitter))
  send({ action: event.target.dataset.action, fields })
})

document.addEventListener("pick", ({ target, detail }) => send({ action: target.dataset.pick, value: detail }))

document.addEventListener("keydown", ({ key }) => {
  if (key === "Escape") document.querySelectorAll(".menu[open]").forEach((menu) => (menu.open = false))
})

async function sendFiles(chooser, chosen = [...chooser.files]) {
  const most = Number(chooser.dataset.maxBytes)
  chooser.value = ""
  chooser.closest(".menu")?.removeAttribute("open")
  if (chosen.reduce((sum, file) => sum + file.size, 0) > most) {
    return send({ action: "too_large", value: String(most) })
  }
  const encoded = (file) =>
    new Promise((resolve) => {
      const reader = new FileReader()
      reader.onloadend = () => resolve([file.name, reader.result?.split(",")[1] ?? ""])
      reader.readAsDataURL(file)
    })
  const files = Object.fromEntries(await Promise.all(chosen.map(encoded)))
  if (chosen.length) send({ action: chooser.dataset.upload, files })
}

// Files dropped anywhere go to the page's own upload button, or else open as a scenario.
document.addEventListener("dragover", (event) => event.preventDefault())
document.addEventListener("drop", (event) => {
  const chooser = document.querySelector("#page [data-upload], #rail [data-upload]") ?? document.querySelector("[data-upload]")
  if (!chooser || !event.dataTransfer.files.length) return
  event.preventDefault()
  sendFiles(chooser, [...event.dataTransfer.files])
})

function arrive() {
  send({ link: location.search, origin: location.origin + location.pathname, visitor: visitorSecret(), kept })
}

// With no server, the controls rest at the values that the results were drawn for.
function freeze() {
  acknowledged = sent
  held = heldBack = null
  document.querySelectorAll("[data-key]").forEach(settle)
  document.querySelectorAll("input, select, textarea, button[data-action], form button").forEach((control) => (control.disabled = true))
}

// The address and the tab's storage hold the whole scenario, so a reload loses nothing.
async function comeBack() {
  const banner = document.getElementById("connection")
  if (isCutOff) return
  isCutOff = true
  freeze()
  showAddress()
  banner.textContent = "The connection is lost. The page will come back by itself, with your scenario."
  while (!(await fetch(`${HOME}health`, { cache: "no-store" }).catch(() => ({}))).ok) {
    await new Promise((resolve) => setTimeout(resolve, 1000))
  }
  location.reload()
}

addEventListener("popstate", arrive)

addEventListener("load", () =>
  setTimeout(() => {
    if (bridge) return
    document.getElementById("connection").textContent =
      `The live connection has not opened. Behind a proxy, the server needs --allow-origin ${location.host}, and the proxy must pass websockets.`
  }, 15000),
)

window.quotalabConnect = (model) => {
  if (bridge) return
  bridge = model
  document.getElementById("connection").textContent = ""
  model.on("msg:custom", receive)
  let leaving = false
  addEventListener("beforeunload", () => (leaving = true))
  Bokeh.documents[0].on_event("connection_lost", () => leaving || comeBack())
  arrive()
}
