// The form in which a rater names a new theme, for one sentence of the response.
import { dialog, labelled } from "../dialogs.js";
import { button, element, ownWords, row } from "../dom.js";
import { saveDrafts } from "../drafts.js";

const MOST_WORDS = 5;
// These scripts put no spaces between words.
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}\p{sc=Tibetan}]/u;

/** @param {string} name */
function plain(name) {
  return name.normalize("NFKC").toLowerCase().replace(/[\s.,!?"“”。]+/g, " ").trim();
}

/**
 * Return what would make a better name, or "".
 * @param {string} name
 */
function adviceOn(name) {
  const words = name.split(" ").length;
  if (words > MOST_WORDS) return "Five words or fewer are quicker for others to tick. Shorten it, or add it as it is.";
  if (words > 1 || UNSPACED.test(name)) return "";
  return "Say which way it goes: “Too expensive”, not “Price”. Add a word, or add it as it is.";
}

export class OfferForm {
  /** @param {import("./match.js").Match} view */
  constructor(view) {
    this.view = view;
    this.node = dialog("rc-note rc-naming", "Name a new theme");
    this.sentence = ownWords("p", "rc-offered", "");
    this.sentence.ariaLive = "polite";
    this.steps = [button("rc-small", "↑", () => this.step(-1)), button("rc-small", "↓", () => this.step(1))];
    this.steps[0].ariaLabel = "Use the sentence before";
    this.steps[1].ariaLabel = "Use the sentence after";
    this.name = element("input");
    Object.assign(this.name, { dir: "auto", autofocus: true, autocomplete: "off", enterKeyHint: "done", placeholder: "Such as: Too expensive" });
    this.name.addEventListener("input", () => this.noteTyping());
    this.status = element("p", "rc-hint");
    this.status.role = "status";
    this.choices = element("div", "rc-choices");
    const field = labelled("Name its point in two to five words", this.name);
    this.node.append(row("rc-top", this.sentence, ...this.steps), field, this.status, this.choices);
    this.node.addEventListener("keydown", (event) => this.handleKey(event));
    this.node.addEventListener("cancel", () => this.close());
  }

  /** @param {Offer} offer */
  open(offer) {
    /** @type {Offer} */
    this.offer = this.view.draft.typing = offer;
    this.advisedOn = "";
    this.name.value = offer.name;
    this.name.maxLength = this.view.data.longestName;
    for (const node of this.steps) node.hidden = this.view.sentences.length < 2;
    this.step(0);
    this.noteTyping();
    if (!this.node.open) this.node.showModal();
  }

  /** @param {number} by */
  step(by) {
    const { sentences } = this.view.data;
    this.offer.sentence = (this.offer.sentence + by + sentences.length) % sentences.length;
    this.sentence.textContent = sentences[this.offer.sentence];
    saveDrafts();
  }

  // The theme that already has the name that is typed.
  get listed() {
    const { data } = this.view;
    return data.options.find(({ name, named }) => named && plain(name) === plain(this.offer.name));
  }

  noteTyping() {
    this.offer.name = this.name.value.trim().replace(/\s+/g, " ");
    saveDrafts();
    const { listed } = this;
    const { sides } = this.view.data;
    this.say(listed ? "That theme is listed already." : "");
    /** @type {(label: string, side: string | null) => HTMLElement} */
    const adding = (label, side) => button("rc-major", label, () => this.add(side));
    this.adders = listed || !sides.length ? [adding(listed ? "Tick it" : "Add", null)] : sides.map((side) => adding(`Add to ${side}`, side));
    this.choices.replaceChildren(...this.adders, button("rc-minor", "Cancel", () => this.close()));
  }

  /** @param {string} text */
  say(text, isProblem = false) {
    this.status.textContent = text;
    this.status.className = isProblem ? "rc-problem" : "rc-hint";
  }

  // Advice is given once for a name, and never keeps it out.
  isNameReady() {
    const { name } = this.offer;
    const advice = this.listed || name === this.advisedOn ? "" : adviceOn(name);
    this.advisedOn = name;
    if (name && !advice) return true;
    this.say(name ? advice : "Type a name first.", true);
    this.name.focus();
    return false;
  }

  /** @param {string | null} side */
  add(side) {
    if (!this.isNameReady()) return;
    const { draft } = this.view;
    const { sentence, name, replaces } = this.offer;
    const { listed } = this;
    draft.offers = draft.offers.filter((other, place) => place !== replaces && plain(other.name) !== plain(name));
    if (listed) draft.ticks = [...new Set([...draft.ticks, listed.id])];
    else draft.offers.push({ sentence, name, side });
    this.close();
  }

  /** @param {KeyboardEvent} event */
  handleKey(event) {
    const { key, target } = event;
    // These keys also choose and confirm a word in an input method. Safari tells so only by the key's code.
    if (event.isComposing || event.keyCode === 229) return;
    const place = this.adders.indexOf(/** @type {HTMLElement} */ (target));
    if (key === "ArrowUp" || key === "ArrowDown") this.step(key === "ArrowUp" ? -1 : 1);
    else if (place >= 0 && (key === "ArrowLeft" || key === "ArrowRight")) this.adders[place + (key === "ArrowLeft" ? -1 : 1)]?.focus();
    else if (key !== "Enter" || target !== this.name) return;
    else if (event.repeat) return;
    else if (this.adders.length === 1) this.adders[0].click();
    else if (this.isNameReady()) {
      this.say("Now choose its side.");
      this.adders[Math.max(this.view.data.sides.indexOf(this.offer.side), 0)].focus();
    }
    event.preventDefault();
  }

  close() {
    delete this.view.draft.typing;
    this.view.changed();
    this.node.close();
  }

  // Close it, but keep what was typed in case its question comes back.
  leave() {
    this.node.close();
  }
}
