// Shows the frame that belongs to the controls' position, and tells the server once they rest.
// The frames, numbers and words all come from stochdom_core/present/lessons/frames.py.

const REST_MS = 120; // so that a held arrow key is one move, not fifty
const pictures = new WeakMap();

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const written = (option) => option.replace(/^-/, "−");

function slider({ key, label, options }) {
  const input = element("input", { type: "range", id: `lesson-${key}`, max: options.length - 1 });
  const shown = element("b", { ariaHidden: "true" });
  const name = element("label", { htmlFor: input.id }, label);
  return {
    node: element("div", { className: "slider" }, name, shown, input),
    get: () => options[input.value],
    set(option) {
      input.value = options.indexOf(option);
      input.ariaValueText = shown.textContent = written(option);
    },
  };
}

function buttons({ key, label, options }) {
  const inputs = options.map((value) => element("input", { type: "radio", name: key, value }));
  const labels = inputs.map((input) => element("label", {}, input, written(input.value)));
  return {
    node: element("fieldset", {}, element("legend", {}, label), ...labels),
    get: () => inputs.find((input) => input.checked).value,
    set: (option) => (inputs[options.indexOf(option)].checked = true),
  };
}

class Picture {
  // The stamp of a move that the server has yet to hear; "moving" until that move has ended.
  unheard = null;

  constructor(parent, controls) {
    this.controls = controls.map((control) => (control.isSlider ? slider : buttons)(control));
    this.chart = element("div", { className: "chart", role: "img" });
    this.sentence = element("p", { className: "said answer", role: "status" });
    const panel = element("div", { className: "controls" }, ...this.controls.map((c) => c.node));
    this.root = element("div", { className: "lesson-picture" }, this.chart, panel, this.sentence);
    parent.append(this.root);

    panel.oninput = () => this.move();
    panel.onchange = () => this.rest();
    // A drag that ends where it began fires no change.
    panel.onpointerup = panel.onpointercancel = () => this.unheard === "moving" && this.rest();
  }

  move() {
    clearTimeout(this.timer);
    this.unheard = "moving";
    this.controls.forEach((control) => control.set(control.get()));
    this.draw();
    // Only the server can draw a position that has no frame, so it is asked at once.
    if (!this.frame) this.rest();
  }

  rest() {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      const chosen = this.data.controls.map(({ key }, i) => [key, this.controls[i].get()]);
      this.unheard = String(Date.now());
      this.send("move", { ...Object.fromEntries(chosen), stamp: this.unheard });
    }, REST_MS);
  }

  receive(data, send) {
    Object.assign(this, { data, send });
    if (data.heard === this.unheard) this.unheard = null;
    // The answer to an earlier move must not pull a slider out of the user's hand.
    if (!this.unheard) data.controls.forEach(({ chosen }, i) => this.controls[i].set(chosen));
    this.draw();
  }

  get frame() {
    return this.data.frames[this.controls.map((control) => control.get()).join("|")];
  }

  draw() {
    const { frame } = this;
    this.root.ariaBusy = String(!frame);
    // Until the server has caught up, its link and downloads are of another picture.
    for (const part of document.querySelectorAll(".st-key-takeaway")) part.inert = !!this.unheard;
    if (!frame) return;
    this.chart.innerHTML = frame.pieces.map((piece) => this.data.pieces[piece]).join("");
    if (this.sentence.textContent !== frame.sentence) {
      this.chart.ariaLabel = this.sentence.textContent = frame.sentence;
    }
  }

  remove() {
    clearTimeout(this.timer);
    this.root.remove();
  }
}

export default function ({ parentElement, data, setStateValue }) {
  if (!pictures.has(parentElement)) {
    pictures.set(parentElement, new Picture(parentElement, data.controls));
  }
  pictures.get(parentElement).receive(data, setStateValue);
  return () => {
    pictures.get(parentElement).remove();
    pictures.delete(parentElement);
  };
}
