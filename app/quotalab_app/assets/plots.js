// Each plot is this browser's own copy of a Bokeh blueprint. Drawings write to its data sources.

const blueprints = {}
const plots = new Map()
const REACH = 18 // pixels within which a pointer finds a point

function isDark() {
  return getComputedStyle(document.documentElement).getPropertyValue("--dark").trim() === "1"
}

function bytesOf(base64) {
  const binary = atob(base64)
  const bytes = new Uint8Array(binary.length)
  for (let i = 0; i < binary.length; i++) bytes[i] = binary.charCodeAt(i)
  return bytes
}

function unpacked(value) {
  if (Array.isArray(value)) return value.map(unpacked)
  if (value?.f32 !== undefined) return new Float32Array(bytesOf(value.f32).buffer)
  if (value?.u32 !== undefined) return new Uint32Array(bytesOf(value.u32).buffer)
  return value
}

// At every paint Bokeh rewrites a style sheet for each axis and layer, to place an empty element
// over it, and the browser must then work out the styles again. An axis seldom moves, and nothing
// here uses a layer's element.
function spareRestyling(view) {
  for (const part of view.computed_renderer_views) {
    const sheet = part.position
    if (part.model.type === "GlyphRenderer") {
      sheet.replace(":host { display: none; }")
      part.update_position = () => {}
    } else {
      const replace = sheet.replace.bind(sheet)
      sheet.replace = (css) => css === sheet.css || replace(css)
    }
  }
}

function inTwoLines(text) {
  const offCentre = (at) => Math.abs(at - text.length / 2)
  const [at] = [...text.matchAll(/ (?![^(]*\))/g)].map(({ index }) => index).sort((a, b) => offCentre(a) - offCentre(b))
  return at ? `${text.slice(0, at)}\n${text.slice(at + 1)}` : text
}

class Plot {
  constructor() {
    this.layers = {}
    this.unwritten = new Set()
  }

  async mount(host) {
    const mounting = (this.mounting = {})
    this.unmount()
    Object.assign(this, { host, blueprint: this.axes.blueprint, dark: isDark() })
    // Labels on the data take the size of the axes' labels, which projector mode enlarges.
    const type = getComputedStyle(host).getPropertyValue("--bk-axis-label-text-font-size").trim() || "12px"
    this.lettersUp = (host.clientHeight / parseFloat(type) - 4) * 2.1 // about as many as fit beside it
    const json = blueprints[this.blueprint].replace(/#[0-9a-f]{6}/g, (colour) => this.themed(colour)).replaceAll('"12px"', `"${type}"`)
    const canvas = Object.assign(document.createElement("div"), { className: "canvas" })
    canvas.setAttribute("role", "img")
    canvas.ariaLabel = host.ariaLabel
    const save = Object.assign(document.createElement("button"), { className: "quiet save" })
    Object.assign(save, { textContent: "⤓", title: "Save as an image", ariaLabel: "Save as an image" })
    save.onclick = () => this.saveImage()
    host.replaceChildren(canvas, save)
    const [view] = (await Bokeh.embed.embed_item(JSON.parse(json), canvas)).roots
    if (mounting !== this.mounting) return dispose(view)
    spareRestyling(view)
    this.view = view
    this.shownAxes = {}
    this.unwritten = new Set(Object.keys(this.layers))
    canvas.onpointermove = (event) => this.hover(event)
    canvas.onpointerleave = ({ pointerType }) => pointerType === "mouse" && hideTip()
    canvas.onclick = (event) => this.pick(event)
    this.write()
  }

  unmount() {
    if (this.view) dispose(this.view)
    this.view = null
  }

  themed(colour) {
    return (this.dark && DARK_COLOURS[colour]) || colour
  }

  renderer(layer) {
    return this.view.model.renderers.find(({ name }) => name === `layer:${layer}`)
  }

  write(dragging = false) {
    if (!this.view) return
    for (const [side, axis] of Object.entries(this.axes.sides)) this.writeAxis(side, axis, dragging)
    for (const layer of this.unwritten) {
      const source = this.renderer(layer)?.data_source
      if (!source) continue
      source.needed ??= Object.keys(source.data)
      const data = Object.fromEntries(source.needed.map((name) => [name, this.layers[layer][name] ?? []]))
      if (Array.isArray(data.colour)) data.colour = data.colour.map((colour) => this.themed(colour))
      // HoloViews draws areas as Bokeh's polygons, each a list of parts with a list of rings.
      if (this.renderer(layer).glyph.type === "MultiPolygons") {
        for (const name of ["xs", "ys"]) data[name] = data[name].map((outline) => [[outline]])
      }
      source.data = data
    }
    this.unwritten.clear()
  }

  // An axis grows whenever the data need it. It shrinks only between drags, and only by much.
  writeAxis(side, { label, span, snug, ticks }, dragging) {
    const figure = this.view.model
    const range = { x: figure.x_range, y: figure.y_range, right: figure.extra_y_ranges.right }[side]
    const [axis] = { x: figure.below, y: figure.left, right: figure.right }[side]
    const before = this.shownAxes[side]
    let [start, end] = span
    if (!snug && before?.label === label && (dragging || end - start > 0.6 * (range.end - range.start))) {
      start = Math.min(start, range.start)
      end = Math.max(end, range.end)
    }
    if (start !== range.start || end !== range.end) range.setv({ start, end })
    axis.axis_label = side !== "x" && label.length > this.lettersUp ? inTwoLines(label) : label
    const named = JSON.stringify(ticks)
    if (named !== (before?.named ?? "null")) {
      axis.usualTicker ??= axis.ticker
      const Fixed = Bokeh.Models.FixedTicker ?? Bokeh.require("models/tickers").FixedTicker
      axis.ticker = ticks ? new Fixed({ ticks: ticks.map(([at]) => at) }) : axis.usualTicker
      axis.major_label_overrides = new Map(ticks ?? [])
    }
    this.shownAxes[side] = { label, named }
  }

  nearest({ clientX, clientY }) {
    const box = this.view.el.getBoundingClientRect()
    const [px, py] = [Math.floor(clientX) - box.left, Math.floor(clientY) - box.top] // as a click has them
    let best = null
    for (const [layer, data] of Object.entries(this.layers)) {
      if (!data.tip && !data.pick) continue
      const xScale = this.view.frame.x_scale
      const yScale = this.view.frame.y_scales.get(this.renderer(layer).y_range_name)
      const [left, right] = [data.left ?? data.x, data.right ?? data.x].map((x) => xScale.v_compute(x))
      const [top, bottom] = [data.top ?? data.y, data.bottom ?? data.y].map((y) => yScale.v_compute(y))
      const outside = (at, a, b) => Math.max(Math.min(a, b) - at, at - Math.max(a, b), 0)
      for (let i = 0; i < left.length; i++) {
        const distance = Math.hypot(outside(px, left[i], right[i]), outside(py, top[i], bottom[i]))
        if (distance <= (best?.distance ?? REACH)) best = { distance, tip: data.tip?.[i], pick: data.pick?.[i] }
      }
    }
    return best
  }

  hover(event) {
    const item = this.nearest(event)
    this.host.firstChild.style.setProperty("--cursor", item?.pick === undefined ? "default" : "pointer")
    item?.tip ? showTip(item.tip, event.clientX, event.clientY) : hideTip()
  }

  pick(event) {
    const item = this.nearest(event)
    if (item?.pick === undefined || !this.host.dataset.pick) return this.hover(event)
    hideTip()
    this.host.dispatchEvent(new CustomEvent("pick", { bubbles: true, detail: String(item.pick) }))
  }

  saveImage() {
    const { canvas } = this.view.export("png", true)
    const context = canvas.getContext("2d")
    context.globalCompositeOperation = "destination-over"
    context.fillStyle = getComputedStyle(document.body).backgroundColor
    context.fillRect(0, 0, canvas.width, canvas.height)
    canvas.toBlob((blob) => saveFile(`${this.host.dataset.plot}.png`, blob))
  }
}

function dispose(view) {
  const owner = view.model.document
  owner.clear()
  Bokeh.documents.splice(Bokeh.documents.indexOf(owner), 1)
}

// Take in the parts of a drawing. Plots that are up get them at once, so that Bokeh paints them in
// the same frame as the rest of the page. The others are put up by the next `showPlots`.
function receivePlots(drawing, dragging = false) {
  Object.assign(blueprints, drawing.blueprints)
  for (const [name, plot] of plots) {
    if (drawing.plots.includes(name)) continue
    plot.mounting = null
    plot.unmount()
    plots.delete(name)
  }
  for (const name of drawing.plots) if (!plots.has(name)) plots.set(name, new Plot())
  for (const [part, value] of Object.entries(drawing.parts)) {
    const [kind, name, layer] = part.split("/")
    const plot = plots.get(name)
    if (kind === "axes") plot.axes = value
    if (kind !== "data") continue
    plot.layers[layer] = Object.fromEntries(Object.entries(value).map(([key, column]) => [key, unpacked(column)]))
    plot.unwritten.add(layer)
  }
  for (const plot of plots.values()) if (plot.blueprint === plot.axes.blueprint) plot.write(dragging)
}

function showPlots(dragging = false) {
  const mounting = []
  for (const [name, plot] of plots) {
    const host = document.getElementById(`plot-${name}`)
    if (!host) continue
    if (host !== plot.host || plot.blueprint !== plot.axes.blueprint) mounting.push(plot.mount(host))
    else plot.write(dragging)
  }
  return Promise.all(mounting)
}

function remountPlots() {
  for (const plot of plots.values()) plot.host = null
  return showPlots()
}

function saveFile(name, blob) {
  const href = URL.createObjectURL(blob)
  Object.assign(document.createElement("a"), { href, download: name }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60000)
}

matchMedia("(prefers-color-scheme: dark)").addEventListener("change", remountPlots)
