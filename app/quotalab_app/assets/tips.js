// One tooltip, for anything with `data-tip` and for points on plots.

function showTip(text, x, y) {
  let tip = document.getElementById("tip")
  if (!tip) {
    tip = Object.assign(document.createElement("div"), { id: "tip", ariaHidden: "true" })
    document.body.append(tip)
  }
  tip.textContent = text
  tip.hidden = false
  const { width, height } = tip.getBoundingClientRect()
  tip.style.left = `${Math.max(8, Math.min(x - 16, innerWidth - width - 8))}px`
  tip.style.top = `${y + height + 26 < innerHeight ? y + 18 : Math.max(8, y - height - 18)}px`
}

function hideTip() {
  const tip = document.getElementById("tip")
  if (tip) tip.hidden = true
}

for (const type of ["pointerover", "focusin", "click"]) {
  document.addEventListener(type, ({ target }) => {
    const owner = target.closest?.("[data-tip]")
    if (!owner || (type === "click" && owner.dataset.action)) {
      if (!target.closest?.(".plot")) hideTip()
      return
    }
    const box = owner.getBoundingClientRect()
    showTip(owner.dataset.tip, box.left + box.width / 2, box.top + box.height / 2)
  })
}
document.addEventListener("keydown", ({ key }) => key === "Escape" && hideTip())
document.addEventListener("scroll", hideTip, true)
