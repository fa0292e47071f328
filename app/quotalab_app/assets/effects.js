// What the server can ask the browser to do once, and what the browser keeps for itself.

// Storage can be switched off or full. The dashboard then works without it.
function stored(area, name, value) {
  try {
    if (value !== undefined) window[area].setItem(`quotalab.${name}`, value)
    return window[area].getItem(`quotalab.${name}`)
  } catch {
    return value ?? null
  }
}

const kept = JSON.parse(stored("sessionStorage", "kept") ?? "{}")

function visitorSecret() {
  const fresh = () => Array.from(crypto.getRandomValues(new Uint8Array(16)), (b) => (256 + b).toString(16).slice(1)).join("")
  return stored("localStorage", "visitor") ?? stored("localStorage", "visitor", fresh())
}

const effects = {
  download({ name, data }) {
    saveFile(name, new Blob([bytesOf(data)]))
  },
  keep({ name, text }) {
    kept[name] = text
    stored("sessionStorage", "kept", JSON.stringify(kept))
  },
  navigate() {
    history.pushState(null, "")
    document.getElementById("page").scrollTo(0, 0)
  },
  reveal({ id }) {
    document.getElementById(id)?.scrollIntoView()
  },
  // The clipboard's own interface is missing on a plain http address, as on a local network.
  copy({ text }) {
    const box = Object.assign(document.createElement("textarea"), { value: text })
    const focused = document.activeElement
    document.body.append(box)
    box.select()
    if (!document.execCommand("copy")) prompt("Copy this link:", text)
    box.remove()
    focused?.focus()
  },
}

// Buttons with `data-local` act without the server.
const localActions = {
  theme() {
    document.documentElement.dataset.theme = stored("localStorage", "theme", isDark() ? "light" : "dark")
    remountPlots()
  },
  projector() {
    const { dataset } = document.documentElement
    dataset.projector = stored("localStorage", "projector", dataset.projector === "on" ? "off" : "on")
    remountPlots()
  },
}

document.documentElement.dataset.theme = stored("localStorage", "theme") ?? "system"
document.documentElement.dataset.projector = stored("localStorage", "projector") ?? "off"
