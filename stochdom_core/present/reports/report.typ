// All content arrives as JSON, so none of it is ever read as markup.
#let report = json(bytes(sys.inputs.report))
#let size = float(sys.inputs.size) * 1pt
#set document(title: report.title)
#set page(
  paper: "a4",
  margin: (x: 2cm, y: 1.8cm),
  footer: context text(7.5pt, luma(90))[#report.footer #h(1fr) #counter(page).display()],
)
#set text(font: ("Libertinus Serif", "DejaVu Sans"), size: size, hyphenate: false, ligatures: false)
#set par(leading: 0.55em, spacing: 0.85em)
#show heading: set text(size * 1.15)
#show heading: set block(above: 1.2em, below: 0.55em)
// A very long word may break anywhere.
#show regex("\S{28,}"): word => word.text.clusters().map(box).join(h(0pt))

#let accent = rgb("#2678b8")
#let barred(colour, body) = block(
  width: 100%, inset: (x: 0.8em, y: 0.6em), fill: colour.lighten(92%), stroke: (left: 2pt + colour), body,
)

#block(below: 0.8em, text(size * if report.title.len() > 80 { 1.2 } else { 1.7 }, weight: "bold", report.title))
#text(luma(70), report.subtitle)

#for part in report.blocks {
  if part.kind == "table" {
    set text(size * if part.header.len() > 4 { 0.82 } else { 0.95 })
    table(
      columns: part.widths.map(width => width * 1fr),
      stroke: (_, y) => (bottom: if y == 0 { 0.5pt } else { 0.25pt + luma(205) }),
      inset: (x: 0.3em, y: 0.36em),
      table.hline(stroke: 0.8pt),
      table.header(..part.header.map(strong)),
      ..part.rows.flatten(),
      table.hline(stroke: 0.8pt),
    )
  } else if part.kind == "figure" {
    block(breakable: false, {
      image(bytes(part.svg), format: "svg", width: 100%, alt: part.alt)
      text(size * 0.88, part.caption)
    })
  } else if part.kind == "heading" {
    heading(part.text)
  } else if part.kind == "answer" {
    barred(accent, text(size * 1.1, part.text))
  } else if part.kind == "caution" {
    barred(rgb("#b57b00"), [*Caution.* #part.text])
  } else if part.kind == "item" {
    block(spacing: 0.65em, list(part.text))
  } else if part.kind == "code" {
    block(width: 100%, inset: 0.6em, fill: luma(245), text(size * 0.92, raw(part.text)))
  } else {
    par(text(size * if part.kind == "small" { 0.88 } else { 1 }, part.text))
  }
}
