// What opens over the card.
import { actionButton, button, element, row } from "./dom.js";
import { opening } from "./items.js";
import { explanation } from "./message.js";

const MOST_NAMED = 30;
const LEAST_ZOOM = 2;
const MOST_ZOOM = 6;

/**
 * The browser keeps focus inside it, closes it on Escape, and gives focus back.
 * @param {string} className
 * @param {string} label
 */
export function dialog(className, label) {
  const node = element("dialog", `rc-dialog ${className}`);
  node.ariaLabel = label;
  return node;
}

// One picture, as large as the screen allows.
export class Viewer {
  constructor() {
    this.node = dialog("rc-viewer", "Enlarged picture");
    this.frame = element("div", "rc-frame");
    Object.assign(this.frame, { tabIndex: 0, role: "group", ariaLabel: "The picture" });
    this.caption = element("p");
    this.caption.ariaLive = "polite";
    this.steps = [button("rc-minor", "Previous", () => this.step(-1)), button("rc-minor", "Next", () => this.step(1))];
    const close = button("rc-minor", "Close", () => this.node.close());
    close.autofocus = true;
    this.zoomButton = button("rc-minor", "", () => this.zoom(!this.isZoomed));
    this.node.append(this.frame, this.caption, row("rc-choices", ...this.steps, this.zoomButton, close));
    // The second half of the double click that opened it is no wish to zoom.
    this.frame.addEventListener("click", (event) => event.detail < 2 && this.zoom(!this.isZoomed, event));
    this.node.addEventListener("keydown", ({ key }) => {
      if (!key.startsWith("Arrow")) return;
      if (this.isZoomed) this.frame.focus(); // Then the arrow keys scroll it.
      else if (key === "ArrowLeft" || key === "ArrowRight") this.step(key === "ArrowLeft" ? -1 : 1);
    });
  }

  /** @param {HTMLImageElement} image */
  open(image) {
    this.images = [...(image.closest("ul") ?? image.parentElement).querySelectorAll("img")];
    this.index = this.images.indexOf(image);
    for (const node of this.steps) node.hidden = this.images.length < 2;
    this.step(0);
    this.node.showModal();
  }

  /** @param {number} by */
  step(by) {
    const count = this.images.length;
    this.index = (this.index + by + count) % count;
    const image = this.images[this.index];
    this.frame.replaceChildren(image.cloneNode());
    this.caption.textContent = (count > 1 ? `${this.index + 1} of ${count}: ` : "") + opening({ text: image.alt }, 200);
    this.zoom(false);
  }

  /**
   * A panorama that fits a phone is no larger than on the card, so zooming in fills the frame.
   * @param {boolean} isZoomed
   * @param {MouseEvent} [click]
   */
  zoom(isZoomed, click) {
    this.isZoomed = isZoomed;
    this.zoomButton.textContent = isZoomed ? "Zoom out" : "Zoom in";
    const image = this.frame.querySelector("img");
    image.removeAttribute("style");
    if (!isZoomed || !image.naturalWidth) return;
    const { left, top, width, height } = this.frame.getBoundingClientRect();
    const [fits, fills] = [width / image.naturalWidth, height / image.naturalHeight].sort((a, b) => a - b);
    const factor = Math.min(Math.max(fills / fits, LEAST_ZOOM), MOST_ZOOM);
    image.style.width = `max(100%, ${image.naturalWidth * fits * factor}px)`;
    image.style.height = `max(100%, ${image.naturalHeight * fits * factor}px)`;
    const [across, down] = click ? [click.clientX - left - width / 2, click.clientY - top - height / 2] : [0, 0];
    this.frame.scrollTo((image.width - width) / 2 + across * factor, (image.height - height) / 2 + down * factor);
  }
}

/**
 * @param {string} words
 * @param {HTMLElement} control
 */
export function labelled(words, control) {
  const label = element("label", "", words);
  label.append(control);
  return label;
}

// A flag on an item, or a comment on the study. What was typed stays until the server has it, or the question changes.
export class NoteForm {
  /** @param {(note: Action) => void} onSend */
  constructor(onSend) {
    this.node = dialog("rc-note", "Flag or comment");
    this.subject = element("select");
    this.text = element("textarea");
    this.text.rows = 4;
    this.text.autofocus = true;
    this.stored = element("p", "rc-hint");
    this.status = element("p");
    this.status.role = "status";
    this.subjectField = labelled("Concerning", this.subject);
    this.textField = labelled("Your comment", this.text);
    const send = actionButton("rc-major", "Send", () => {
      onSend({ kind: "note", question: this.question, item: this.items[this.subject.selectedIndex]?.id, text: this.text.value });
    });
    const choices = row("rc-choices", send, button("rc-minor", "Cancel", () => this.node.close()));
    const title = element("h2", "rc-heading", "Tell the researcher");
    this.node.append(title, this.subjectField, this.textField, this.stored, this.status, choices);
  }

  /** @param {Content} data */
  open({ question, practice, response, candidate = response, context = [], notes }) {
    if (question !== this.openedOn) this.text.value = "";
    /** @type {Content["question"]} */
    this.openedOn = question;
    const isReal = question !== undefined && practice === undefined;
    this.question = isReal ? question : undefined;
    this.items = isReal && candidate ? [candidate, ...context.slice(0, MOST_NAMED)].filter((item) => item.id) : [];
    const flagIt = response ? "Flag this response" : "Flag the item to rate";
    const names = this.items.map((item) =>
      item === candidate ? flagIt : `Flag item ${context.indexOf(item) + 1} of the summary: ${opening(item, 30)}`,
    );
    this.subject.replaceChildren(...[...names, "The study as a whole"].map((name) => element("option", "", name)));
    this.subject.selectedIndex = this.items[0] === candidate ? 0 : names.length;
    this.subjectField.hidden = names.length === 0;
    this.text.placeholder = names.length ? "A flag needs no comment, but one helps." : "";
    this.text.maxLength = notes.longest;
    this.stored.textContent = notes.stored;
    this.status.textContent = "";
    this.status.className = "";
    this.node.showModal();
  }

  clear() {
    this.text.value = "";
    this.node.close();
  }
}

// The purpose, the instructions and the glimpse, again.
export class About {
  constructor() {
    this.node = dialog("rc-about", "About this study");
  }

  /** @param {Content} data */
  open({ study, purpose, about }) {
    const close = button("rc-minor", "Close", () => this.node.close());
    const top = row("rc-top", element("h2", "rc-heading", study), close);
    this.node.replaceChildren(top, element("p", "", purpose), ...explanation(about));
    this.node.showModal();
  }
}
