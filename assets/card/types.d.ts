// What the card and the server exchange. These types are for the checker only; no browser loads this file.

/** What `shown_item` in display/ makes. */
interface Item {
  id: string;
  title?: string;
  text?: string;
  details?: string;
  picture?: string;
}

interface Point {
  value: number;
  label: string;
}

/** A `ShownTheme` of questions/base.py. Unless it is `named`, its sentence stands in for its name. */
interface Theme {
  id: number;
  name: string;
  side: string | null;
  quote: string;
  named: boolean;
}

/** A new theme. While it is being typed, it may be meant to replace an earlier one of the same answer. */
interface Offer {
  sentence: number;
  name: string;
  side: string | null;
  replaces?: number;
}

/** An answer about themes, so far. */
interface Draft {
  subject: string;
  question?: number | string;
  isSent?: boolean;
  ticks: number[];
  offers: Offer[];
  more: boolean;
  typing?: Offer;
}

/** A tree from display/formatting.py. */
type Formatted = string | { tag: string; href?: string; value?: number; children: Formatted[] };

interface Example {
  context: Item[];
  candidate: Item;
  caption: string;
}

interface Glimpse {
  heading: string;
  items: Item[];
}

/** What the rater did. crowd/actions.py lists the kinds. */
interface Action {
  kind: string;
  id?: string;
  question?: number | string;
  practice?: number;
  value?: number;
  answer?: unknown;
  seconds?: number;
  item?: string;
  text?: string;
}

/** One screen. It is a question if it has `question`, and otherwise a message. */
interface Content {
  /** The id of the action that this answers, and why that action was refused, if it was. */
  handled?: string;
  notice?: string;
  study?: string;
  purpose?: string;
  compact?: boolean;
  poll?: boolean;
  watch?: boolean;
  ahead?: string[];
  notes?: { longest: number; stored: string };
  about?: Content;
  glimpse?: Glimpse;
  rated?: string;
  progress?: number;
  undo?: { question: number; value?: number };

  question?: number | string;
  kind?: string;
  practice?: number;

  // A question of the kind "rate".
  prompt?: string;
  heading?: string;
  hint?: string;
  aside?: string;
  candidate?: Item;
  context?: Item[];
  points?: Point[];
  againstAll?: boolean;
  changeable?: boolean;
  removals?: number;

  // A question about themes. "match" has a response, and "same" and "quote" have a theme.
  options?: Theme[];
  theme?: Theme;
  response?: Item;
  sentences?: string[];
  sides?: string[];
  finding?: boolean;
  longestName?: number;

  // A message.
  title?: string;
  body?: string;
  /** Shown only where there is probably a keyboard. */
  keys?: string;
  long?: boolean;
  formatted?: Formatted[];
  examples?: Example[];
  code?: string;
  codeLabel?: string;
  link?: string;
  buttons?: (Action & { label: string })[];
}

/** Where the card posts its actions, and who is rating. See server/card_calls.py. */
interface Route {
  url: string;
  link: Record<string, string>;
  visitor: string;
}

/** The part of the card that shows one kind of question. It answers through `Card.answer`. */
interface QuestionView {
  /** It has the class "rc-question". */
  node: HTMLElement;
  /** What to tell a rater who has typed half an answer, or "". */
  readonly unfinished: string;
  /** Take note of content for a question, which may be the one that is shown already. */
  update(data: Content): void;
  /** Draw a question. The promise says, once it can be seen, whether it is still the one shown. */
  show(data: Content, before: Content): Promise<boolean>;
  /** Adjust to the room that there is. */
  fit(): void;
  /** Act on a key, and return whether it was one of this kind's. */
  press(event: KeyboardEvent): boolean;
  /** Forget half an answer. */
  clear(): void;
}

interface Window {
  noisysubReloadWhenBack?: () => Promise<void>;
}
