// The rating card: which screen is shown, and what a click or a key does. It knows no transport.
import { About, NoteForm, Viewer } from "./dialogs.js";
import { actionButton, element, row } from "./dom.js";
import { Header } from "./header.js";
import { KINDS, USUAL_KIND } from "./kinds/index.js";
import { messageParts } from "./message.js";

// Input is ignored this long after a question appears: it belongs to the question before.
const DWELL_MS = 400;
// These are answered in a dialog, and leave the screen behind it as it is.
const ASIDES = new Set(["note", "about"]);
// A page that stayed open while the server was upgraded may be sent a kind that it does not know.
const OUT_OF_DATE = { title: "Please reload this page", body: "It is too old to show the next question. Your answers are saved." };

export class Card {
  /**
   * @param {HTMLElement} parent
   * @param {(action: Action) => void} send
   */
  constructor(parent, send) {
    this.send = send;
    this.isWaiting = false;
    this.readyAt = Infinity;
    /** @type {Content} */
    this.data = {};
    /** @type {Map<string, QuestionView>} */
    this.views = new Map();
    this.build(parent);
    this.useView(USUAL_KIND);
    /** @param {KeyboardEvent} event */
    this.onKey = (event) => this.handleKey(event);
    document.addEventListener("keydown", this.onKey, true);
    // Pictures, fonts and the window all change how much fits.
    this.timer = setInterval(() => (this.root.isConnected ? this.view.fit() : this.close()), 250);
  }

  /**
   * Built once and then updated, so that keyboard focus survives each answer.
   * @param {HTMLElement} parent
   */
  build(parent) {
    this.header = new Header(
      () => this.act({ kind: "about", question: this.data.question }),
      () => this.noteForm.open(this.data),
    );

    this.messagePanel = element("section", "rc-message");
    this.messagePanel.ariaLive = "polite";

    this.undo = actionButton("rc-minor", "Undo", () => this.undoLast());
    this.undo.ariaKeyShortcuts = "U";
    this.skip = actionButton("rc-minor", "Skip (S)", () => this.answer({ kind: "skip" }));
    this.skip.ariaKeyShortcuts = "S";
    this.status = element("span", "rc-status");
    this.status.role = "status";
    const actions = element("div", "rc-actions");
    actions.append(this.undo, this.status, this.skip);
    this.count = element("span", "rc-count");
    this.bar = element("progress");
    this.bar.ariaLabel = "Progress";
    this.footer = element("div", "rc-footer");
    this.footer.append(this.count, this.bar);

    this.root = row("rc", this.header.node, this.header.glimpse, this.messagePanel, actions, this.footer);
    this.root.hidden = true;
    this.buildDialogs();
    parent.prepend(this.root);
  }

  buildDialogs() {
    this.viewer = new Viewer();
    this.noteForm = new NoteForm((note) => this.act(note));
    this.about = new About();
    for (const { node } of [this.viewer, this.noteForm, this.about]) {
      // A double click that closes it must not answer the question beneath.
      node.addEventListener("close", () => this.holdInput());
      this.root.append(node);
    }
    this.root.addEventListener("click", ({ target }) => {
      const image = /** @type {Element} */ (target).closest(".rc-enlarge")?.querySelector("img");
      if (image) this.viewer.open(image);
    });
  }

  /**
   * `action` is the one that this content answers, if any. The same action may be answered more than once.
   * @param {Content} data
   * @param {Action} [action]
   */
  show(data, action) {
    const wasWaiting = this.isWaiting;
    if (action && action.kind !== "poll") this.isWaiting = false;
    if (ASIDES.has(action?.kind)) return wasWaiting && this.showAside(data, action);
    const kind = data.kind ?? USUAL_KIND;
    if (data.question !== undefined && !(kind in KINDS)) data = OUT_OF_DATE;
    const before = this.data;
    this.data = data;
    this.root.hidden = false;
    const asking = data.question !== undefined;
    if (asking) this.useView(kind);
    const hasMoved = data.question !== before.question;
    const answered = Boolean(action) && action.kind !== "poll" && (wasWaiting || hasMoved);
    if (answered) {
      if (["rate", "answer"].includes(action.kind) && action.practice === undefined) this.root.classList.add("rc-begun");
      /** @type {Record<string, string>} */
      const done = { rate: `Saved: ${action.value}`, answer: "Saved", skip: "Skipped", undo: "Undone" };
      const word = wasWaiting && action.practice === undefined ? done[action.kind] : "";
      this.say(data.notice || (asking && word) || "", Boolean(data.notice));
    } else if (action && hasMoved && before.question !== undefined) {
      // A screen that is not a question gives its own reason.
      this.say(asking ? "The researcher has just changed the study." : "", asking);
    }
    // A minus that was typed early still belongs to the digit that follows it.
    if (!asking) this.view.clear();
    else if (this.view.unfinished && !data.notice) this.say(this.view.unfinished, true);
    if (asking) this.view.update(data);
    this.header.show(data);
    this.root.classList.toggle("rc-asking", asking);
    this.root.classList.toggle("rc-compact", Boolean(data.compact));
    this.root.dataset.question = asking ? String(data.question) : "";
    this.view.node.hidden = !asking;
    // A dialog that is hidden but open would block the whole page.
    if (!asking) this.view.node.querySelector("dialog")?.close();
    this.skip.hidden = !asking || data.practice !== undefined;
    this.messagePanel.hidden = asking;
    if (!asking) this.showMessage(data);
    else if (hasMoved || answered) this.showQuestion(data, before);

    this.undo.hidden = this.skip.hidden && !data.undo;
    this.undo.textContent = data.undo ? `Undo my ${data.undo.value ?? "answer"} (U)` : "Undo (U)";
    this.footer.hidden = data.rated === undefined;
    this.count.textContent = data.rated ?? "";
    this.bar.value = data.progress ?? 0;
    this.view.fit();
    this.updateLocks();
  }

  /**
   * @param {Content} data
   * @param {Action} action
   */
  showAside(data, action) {
    if (data.notice) this.say(data.notice, true);
    else if (action.kind === "note") {
      this.noteForm.clear();
      this.say(action.item === undefined ? "Comment sent" : "Flag sent");
    } else if (data.about) {
      this.say("");
      this.about.open(data);
    } else this.say("The study has no more questions just now.");
    this.updateLocks();
  }

  /**
   * Put the view of this kind of question on the card. Each kind's view is made once, and kept.
   * @param {string} kind
   */
  useView(kind) {
    if (!this.views.has(kind)) this.views.set(kind, new KINDS[kind](this));
    const view = this.views.get(kind);
    if (view === this.view) return;
    this.view?.node.querySelector("dialog")?.close();
    if (this.view) this.view.node.replaceWith(view.node);
    else this.messagePanel.before(view.node);
    /** @type {QuestionView} */
    this.view = view;
  }

  /**
   * @param {Content} data
   * @param {Content} before
   */
  async showQuestion(data, before) {
    /** @type {string | null} */
    this.messageContent = null;
    if (data.question !== before.question) this.viewer.node.close();
    // The clock starts once the question can be seen.
    this.readyAt = Infinity;
    if (await this.view.show(data, before)) this.startDwell();
  }

  // The compact card is one part of a longer page, which its visitor scrolls.
  scrollToTop() {
    if (this.data.compact) return;
    for (let node = /** @type {HTMLElement} */ (this.root); node; node = node.parentElement) node.scrollTop = 0;
  }

  startDwell() {
    this.shownAt = performance.now();
    this.readyAt = 0;
    this.holdInput();
  }

  holdInput() {
    this.readyAt = Math.max(this.readyAt, performance.now() + DWELL_MS);
    this.updateLocks();
    setTimeout(() => this.updateLocks(), DWELL_MS + 2);
  }

  /** @param {Content} data */
  showMessage(data) {
    const content = JSON.stringify([data.title, data.body, data.formatted, data.examples, data.code, data.buttons]);
    if (content === this.messageContent) return;
    this.messageContent = content;
    this.messagePanel.classList.toggle("rc-long", Boolean(data.long));
    this.messagePanel.replaceChildren(...messageParts(data, (action) => this.act(action)));
    // A screen reader starts at the title, and one Tab reaches the first button. About has these pictures too.
    for (const node of this.messagePanel.querySelectorAll(".rc-enlarge")) node.setAttribute("tabindex", "-1");
    if (!data.compact) this.messagePanel.querySelector("h2").focus();
    this.scrollToTop();
    this.startDwell();
  }

  /** @param {string} text */
  say(text, isProblem = false) {
    for (const node of [this.status, ...(this.noteForm.node.open ? [this.noteForm.status] : [])]) {
      node.textContent = text;
      node.classList.toggle("rc-problem", isProblem);
    }
  }

  get locked() {
    return this.isWaiting || performance.now() < this.readyAt;
  }

  // Not `disabled`, which would throw keyboard focus off the button.
  updateLocks() {
    for (const node of this.root.querySelectorAll(".rc-action")) {
      node.ariaDisabled = String(this.locked || (node === this.undo && !this.data.undo));
    }
  }

  /**
   * Send an answer to the question that is shown: `{ kind: "answer", answer }` for any kind but "rate".
   * @param {Action} action
   */
  answer(action) {
    const { question, practice } = this.data;
    if (question === undefined || (practice !== undefined && action.kind === "skip")) return;
    this.act({ ...action, question, practice, seconds: (performance.now() - this.shownAt) / 1000 });
  }

  undoLast() {
    if (this.data.undo) this.act({ kind: "undo", question: this.data.undo.question });
  }

  /** @param {Action} action */
  act(action) {
    if (this.locked) return;
    this.view.clear();
    this.say(action.kind === "about" ? "" : "Saving…");
    this.isWaiting = true;
    this.send(action);
    this.updateLocks();
  }

  /** @param {KeyboardEvent} event */
  handleKey(event) {
    const target = /** @type {Element} */ (event.composedPath()[0]);
    if (event.ctrlKey || event.metaKey || event.altKey || target.matches?.("input, textarea, select")) return;
    if (event.repeat) {
      // A held Enter would click the focused button again and again.
      if (event.key === "Enter" && this.root.contains(target)) event.preventDefault();
      return;
    }
    if (this.root.querySelector("dialog[open]")) return;
    if (this.data.question !== undefined && this.view.press(event)) return;
    const key = event.key.toLowerCase();
    if (key === "s") this.answer({ kind: "skip" });
    else if (key === "u") this.undoLast();
  }

  close() {
    clearInterval(this.timer);
    document.removeEventListener("keydown", this.onKey, true);
  }
}
