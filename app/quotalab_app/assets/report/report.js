// Shows a report's plots, with the dashboard's own plots.js. A report is always light, like paper.

const DARK_COLOURS = {}

// Printing takes each canvas as it is, so it is drawn with enough pixels for paper. Exactly twice
// the screen's also scales down cleanly.
if (devicePixelRatio < 2) window.devicePixelRatio *= 2

// Paper has no hover, so each plot's explanation becomes its caption.
for (const card of document.querySelectorAll(".card:has(> .plot)")) {
  const hint = card.querySelector("header .hint")
  card.append(Object.assign(document.createElement("p"), { className: "caption", textContent: hint.dataset.tip }))
  hint.remove()
}

receivePlots(JSON.parse(document.getElementById("drawings").textContent))
showPlots().then(() => (document.body.dataset.state = "ready"))
