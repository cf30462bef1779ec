// What the questions about themes share: a subject, options to tick, and one button that sends the ticks.
// By itself it asks "Does any of these mean the same?" and "Which quote says it best?".
import { Scroller, actionButton, button, element, ownWords, row } from "../dom.js";
import { draftFor, saveDrafts } from "../drafts.js";

// E, M, N, S and U do other things, and O looks like a zero.
const KEYS = [..."1234567890abcdfghijklpqrtvwxyz"];

/** @param {Theme} theme */
function nameOf({ name, named }) {
  return named ? name : `“${name}”`;
}

/** @implements {QuestionView} */
export class Ticking {
  /** @param {import("../card.js").Card} card */
  constructor(card) {
    this.card = card;
    this.unfinished = "";
    /** @type {Map<number, string>} By option. */
    this.keys = new Map();
    this.prompt = element("h2", "rc-prompt");
    this.examplesButton = button("rc-small", "Examples", () => this.toggleExamples());
    Object.assign(this.examplesButton, { ariaPressed: "false", ariaKeyShortcuts: "E", title: "An example of each theme (E)" });
    this.subject = element("div", "rc-subject");
    Object.assign(this.subject, { role: "group", tabIndex: 0 });
    this.aside = element("p", "rc-hint");
    this.list = element("div", "rc-options");
    this.scrollers = [new Scroller(this.subject), new Scroller(this.list)];
    this.sendButton = actionButton("rc-major rc-send", "", () => this.send());
    this.sendButton.ariaKeyShortcuts = "Enter";
    this.buttons = row("rc-answers", this.sendButton);
    this.reading = row("rc-reading", this.subject, this.scrollers[0].mark, this.aside);
    const choosing = row("rc-choosing", row("rc-top", this.prompt, this.examplesButton), this.list, this.scrollers[1].mark, this.buttons);
    this.node = row("rc-question rc-ticking", this.reading, choosing);
  }

  clear() {}

  /** @param {Content} data */
  update(data) {
    if (data.notice && this.draft) this.draft.isSent = false;
    const isRenamed = data.question === this.data?.question && JSON.stringify(data.options) !== JSON.stringify(this.data.options);
    if (!isRenamed) return;
    this.data = data;
    this.showOptions(data.options);
    this.changed();
  }

  /**
   * @param {Content} data
   * @param {Content} before
   */
  async show(data, before) {
    const hadFocus = this.card.root.contains(document.activeElement);
    this.data = data;
    this.draft = draftFor(data);
    this.draft.ticks = this.draft.ticks.filter((tick) => data.options.some(({ id }) => id === tick));
    this.node.dataset.kind = data.kind;
    this.prompt.textContent = data.prompt;
    this.aside.textContent = data.aside ?? "";
    this.examplesButton.hidden = data.kind !== "match" || !data.options.some(({ named, quote }) => quote || !named);
    this.subject.classList.remove("rc-tight");
    this.showSubject(data);
    this.showOptions(data.options);
    this.changed();
    if (data.question !== before.question) {
      this.subject.scrollTop = this.list.scrollTop = 0;
      // On a short screen the page stays where the rater scrolled it, unless that would hide a theme.
      const first = this.list.querySelector("button")?.getBoundingClientRect().top ?? 0;
      const { top, bottom } = this.reading.getBoundingClientRect();
      if (top < -1 || first < bottom - 1) this.card.scrollToTop();
    }
    // A screen reader starts here, and Enter sends the answer instead of pressing Skip or Undo again.
    if (hadFocus || !data.compact) this.subject.focus({ preventScroll: true });
    return true;
  }

  /** @param {Content} data */
  showSubject({ theme }) {
    this.subject.ariaLabel = "The theme";
    const about = element("p", "rc-hint", theme.side ? `A theme (${theme.side})` : "A theme");
    this.subject.replaceChildren(about, ownWords("p", "rc-theme", nameOf(theme)));
    const hasExample = this.data.kind === "same" && theme.named && theme.quote;
    if (hasExample) this.subject.append(ownWords("p", "rc-quote", `“${theme.quote}”`));
  }

  /** @param {Theme[]} options */
  showOptions(options) {
    this.assignKeys(options);
    const isGrouped = this.data.kind === "match";
    const sides = isGrouped ? [...new Set(options.map(({ side }) => side))] : [null];
    const groups = sides.map((side) => {
      const members = options.filter((option) => !isGrouped || option.side === side);
      const group = row("rc-side", ...members.map((option) => this.optionButton(option)));
      Object.assign(group, { role: "group", ariaLabel: side ?? "Themes" });
      if (sides.length > 1 || side) group.prepend(ownWords("p", "rc-side-name", side ?? "Other"));
      return group;
    });
    this.list.replaceChildren(...groups);
  }

  /**
   * A theme keeps its key for as long as it is listed, so that a practised hand stays right.
   * @param {Theme[]} options
   */
  assignKeys(options) {
    const isSameList = this.data.kind === "match" && this.data.practice === undefined;
    const kept = new Map([...this.keys].filter(([id]) => isSameList && options.some((option) => option.id === id)));
    const free = KEYS.filter((key) => ![...kept.values()].includes(key));
    this.keys = new Map(options.map(({ id }) => [id, kept.get(id) ?? free.shift()]));
  }

  /** @param {Theme} option */
  optionButton(option) {
    const isQuote = this.data.kind === "quote";
    const node = element("button", option.named || isQuote ? "rc-option" : "rc-option rc-unnamed");
    Object.assign(node, { type: "button", role: "checkbox", title: isQuote ? "" : option.quote });
    node.dataset.option = String(option.id);
    // The second half of a double click would take the tick off again.
    node.addEventListener("click", ({ detail }) => detail !== 2 && this.toggle(option.id));
    const key = this.keys.get(option.id)?.toUpperCase() ?? "";
    if (key) node.ariaKeyShortcuts = key;
    const box = element("span", "rc-box");
    box.ariaHidden = "true";
    box.dataset.key = key;
    const words = element("span", "rc-option-words");
    words.append(ownWords("span", "rc-name", isQuote ? `“${option.quote}”` : nameOf(option)));
    if (option.named && option.quote && !isQuote) words.append(ownWords("span", "rc-quote", `“${option.quote}”`));
    node.append(box, words);
    return node;
  }

  /** @param {number} id */
  toggle(id) {
    if (this.card.locked) return;
    const { ticks } = this.draft;
    if (ticks.includes(id)) this.draft.ticks = ticks.filter((tick) => tick !== id);
    else this.draft.ticks = this.data.kind === "quote" ? [id] : [...ticks, id];
    this.changed();
  }

  toggleExamples() {
    this.examplesButton.ariaPressed = String(this.node.classList.toggle("rc-with-examples"));
    this.fit();
  }

  // Call it whenever the draft has changed.
  changed() {
    saveDrafts();
    for (const node of this.list.querySelectorAll("button")) {
      node.ariaChecked = String(this.draft.ticks.includes(Number(node.dataset.option)));
    }
    this.sendButton.replaceChildren(this.sendLabel, element("span", "rc-key", " (Enter)"));
  }

  /** @returns {string} */
  get sendLabel() {
    return this.draft.ticks.length ? "Next" : "None of these";
  }

  /** @returns {object} */
  get answer() {
    return { ticks: this.draft.ticks };
  }

  send() {
    if (this.card.locked) return;
    this.draft.isSent = true;
    saveDrafts();
    this.card.answer({ kind: "answer", answer: this.answer });
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const act = this.actionOf(event);
    if (!act) return false;
    event.preventDefault();
    // Streamlit has keys of its own.
    event.stopPropagation();
    act();
    return true;
  }

  /**
   * @param {KeyboardEvent} event
   * @returns {(() => void) | undefined}
   */
  actionOf({ key, code, target }) {
    if (key === "Enter") {
      const isOnAButton = /** @type {Element} */ (target).closest("a, summary, button:not(.rc-option), [role=button]");
      return isOnAButton ? undefined : () => this.send();
    }
    if (key.toLowerCase() === "e") return () => this.examplesButton.hidden || this.toggleExamples();
    // By position too, for keyboards whose digits need Shift or whose letters are not Latin.
    const symbol = /^[a-z\d]$/i.test(key) ? key : /^(?:Digit|Key)(.)$/.exec(code)?.[1];
    const id = this.data?.options.find((option) => symbol && this.keys.get(option.id) === symbol.toLowerCase())?.id;
    if (id === undefined) return undefined;
    return () => {
      /** @type {HTMLElement} */ (this.list.querySelector(`[data-option="${id}"]`)).focus();
      this.toggle(id);
    };
  }

  fit() {
    if (this.scrollers[0].overflows) this.subject.classList.add("rc-tight");
    for (const scroller of this.scrollers) scroller.update();
  }
}
