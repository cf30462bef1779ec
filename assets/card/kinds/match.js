// "Which of these does it say?": the rater ticks themes and, while they are still being found, offers new ones.
import { button, element, ownWords, row } from "../dom.js";
import { candidateTile } from "../items.js";
import { OfferForm } from "./offer.js";
import { Ticking } from "./ticking.js";

const MOST_OFFERS = 2;
// A name stays marked as new for this many responses.
const NEW_FOR = 2;
const HOW_TO_OFFER = "Says something that is not listed? Tap that sentence.";
const NOTHING_LISTED = "No themes yet. Tap a sentence that makes a point, and give that point a short name.";

/** @param {string} name */
function plain(name) {
  return name.trim().replace(/\s+/g, " ").toLowerCase();
}

export class Match extends Ticking {
  /** @param {import("../card.js").Card} card */
  constructor(card) {
    super(card);
    this.shownCount = 0;
    /** @type {Map<number, number>} By theme: `shownCount` when it was first listed. */
    this.firstListed = new Map();
    /** @type {Set<string>} The names that this rater has ticked or offered, as `plain` gives them. */
    this.used = new Set();
    /** @type {string[]} Those of them that went missing with this response. */
    this.missing = [];
    /** @type {HTMLElement[]} */
    this.sentences = [];
    this.form = new OfferForm(this);
    this.form.node.addEventListener("close", () => {
      // A double click that closes it must not tick what is beneath.
      card.holdInput();
      this.subject.focus({ preventScroll: true });
    });
    this.offers = element("div", "rc-offers");
    this.offerButton = button("rc-minor rc-offer", "+ New theme", () => this.offerAny());
    this.offerButton.append(element("span", "rc-key", " (N)"));
    this.offerButton.ariaKeyShortcuts = "N";
    this.moreButton = button("rc-minor rc-else", "Says something else", () => this.toggleMore());
    this.moreButton.append(element("span", "rc-key", " (M)"));
    this.moreButton.ariaKeyShortcuts = "M";
    this.buttons.prepend(this.offerButton, this.moreButton);
    this.reading.append(this.offers);
    this.node.append(this.form.node);
  }

  /** @param {Content} data */
  update(data) {
    super.update(data);
    if (data.question !== this.data?.question) this.form.leave();
  }

  /**
   * @param {Content} data
   * @param {Content} before
   */
  async show(data, before) {
    this.takesOffers = data.finding && data.sentences.length > 0;
    if (data.question !== this.data?.question && data.practice === undefined) {
      this.missing = this.namesMissingFrom(data.options);
      const isFirstList = this.shownCount++ === 0;
      for (const { id } of data.options) {
        if (!this.firstListed.has(id)) this.firstListed.set(id, isFirstList ? -Infinity : this.shownCount);
      }
    }
    this.offerButton.hidden = !this.takesOffers;
    this.moreButton.hidden = this.takesOffers;
    await super.show(data, before);
    if (this.takesOffers && !data.options.length) {
      this.prompt.textContent = "What does it say?";
      this.list.append(element("p", "rc-invitation", NOTHING_LISTED));
    } else if (!data.aside && data.practice === undefined && this.missing.length) {
      const names = this.missing.map((name) => `“${name}”`).join(", ");
      const advice = this.takesOffers ? "If a response says it, add it again." : "If a response says it, mark “Says something else”.";
      this.aside.textContent = `Off the list: ${names}. ${advice}`;
    } else if (this.takesOffers && !data.aside) this.aside.textContent = HOW_TO_OFFER;
    if (this.draft.typing) this.form.open(this.draft.typing);
    return true;
  }

  /**
   * Returns the rater's own names that they would expect on the next list, after the answer that they just sent.
   * @param {Theme[]} next
   */
  namesMissingFrom(next) {
    if (!this.draft?.isSent || this.data.practice !== undefined) return [];
    const named = this.data.options.filter((option) => option.named);
    const offered = this.draft.offers.map(({ name }) => name);
    const ticked = named.filter(({ id }) => this.draft.ticks.includes(id)).map(({ name }) => name);
    for (const name of [...offered, ...ticked]) this.used.add(plain(name));
    const gone = named.filter(({ id, name }) => this.used.has(plain(name)) && !next.some((option) => option.id === id));
    const listed = new Set(next.map(({ name }) => plain(name)));
    return [...offered, ...gone.map(({ name }) => name)].filter((name) => !listed.has(plain(name)));
  }

  /** @param {Content} data */
  showSubject({ response, sentences }) {
    this.subject.ariaLabel = "The response";
    this.sentences = sentences.map((words, place) => this.sentenceNode(words, place));
    if (!sentences.length) return this.subject.replaceChildren(candidateTile(response));
    const text = ownWords("p", "rc-response", "");
    let end = 0;
    sentences.forEach((words, place) => {
      const start = response.text.indexOf(words, end);
      text.append(response.text.slice(end, start).replace(/\n\s*/, "\n"), this.sentences[place]);
      end = start + words.length;
    });
    const around = [ownWords("p", "rc-title", response.title ?? ""), text, ownWords("p", "rc-hint", response.details ?? "")];
    if (response.picture) around.unshift(candidateTile({ ...response, title: "", details: "" }));
    this.subject.replaceChildren(...around);
  }

  /**
   * The keyboard reaches sentences through "New theme", so that Tab does not stop at each.
   * @param {string} words
   * @param {number} place
   */
  sentenceNode(words, place) {
    const node = element("span", "", words);
    if (!this.takesOffers) return node;
    Object.assign(node, { className: "rc-sentence", role: "button", tabIndex: -1 });
    node.addEventListener("click", () => this.offer(place));
    return node;
  }

  /** @param {Theme} option */
  optionButton(option) {
    const node = super.optionButton(option);
    if (this.data.practice === undefined && this.shownCount - this.firstListed.get(option.id) < NEW_FOR) {
      node.append(element("span", "rc-fresh", "new"));
    }
    return node;
  }

  offerAny() {
    const unused = this.sentences.findIndex((_, place) => !this.draft.offers.some(({ sentence }) => sentence === place));
    this.offer(Math.max(unused, 0));
  }

  /** @param {number} sentence */
  offer(sentence) {
    if (this.card.locked) return;
    if (this.draft.offers.length >= MOST_OFFERS) {
      return this.card.say("Two new themes are the most for one response. Tap one to change it.", true);
    }
    this.form.open({ sentence, name: "", side: null });
  }

  toggleMore() {
    if (this.card.locked) return;
    this.draft.more = !this.draft.more;
    this.changed();
  }

  changed() {
    super.changed();
    const { offers, more } = this.draft;
    this.moreButton.ariaPressed = String(more);
    this.sentences.forEach((node, place) => node.classList.toggle("rc-offered", offers.some(({ sentence }) => sentence === place)));
    this.offers.replaceChildren(...offers.map((offer, place) => this.offerChip(offer, place)));
  }

  /**
   * @param {Offer} offer
   * @param {number} place
   */
  offerChip(offer, place) {
    const change = button("", undefined, () => this.card.locked || this.form.open({ ...offer, replaces: place }));
    change.append(ownWords("span", "", offer.name), offer.side ? ` (${offer.side})` : "");
    change.ariaLabel = `Change ${change.textContent}`;
    const remove = button("", "×", () => {
      if (this.card.locked) return;
      this.draft.offers.splice(place, 1);
      this.changed();
      this.card.holdInput();
      this.subject.focus({ preventScroll: true });
    });
    remove.ariaLabel = `Remove ${offer.name}`;
    return row("rc-chip", change, remove);
  }

  get sendLabel() {
    const { offers, more } = this.draft;
    if (offers.length || more) return "Next";
    return this.data.options.length ? super.sendLabel : "Nothing to add";
  }

  get answer() {
    const { ticks, offers, more } = this.draft;
    return { ticks, offers, more };
  }

  /** @param {KeyboardEvent} event */
  actionOf(event) {
    const key = event.key.toLowerCase();
    if (key === "n" && this.takesOffers) return () => this.offerAny();
    if (key === "m" && !this.takesOffers) return () => this.toggleMore();
    return super.actionOf(event);
  }
}
