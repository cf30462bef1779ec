// Every screen that is not a question: consent, instructions, feedback, waiting and thanks.
import { actionButton, element } from "./dom.js";
import { fill } from "./items.js";

const FORMATTING_TAGS = new Set("p br hr h3 h4 ul ol li blockquote strong em code a".split(" "));

/**
 * A tree from display/formatting.py.
 * @param {Formatted} node
 * @returns {string | HTMLElement}
 */
function formatted(node) {
  if (typeof node === "string") return node;
  const made = document.createElement(FORMATTING_TAGS.has(node.tag) ? node.tag : "span");
  if (/^(https?|mailto):/i.test(node.href ?? "")) {
    Object.assign(made, { href: node.href, title: node.href, target: "_blank", rel: "noopener noreferrer" });
  }
  if (node.value !== undefined) made.setAttribute("value", String(node.value));
  made.append(...node.children.map(formatted));
  return made;
}

/** @param {Example} example */
function workedExample({ context, candidate, caption }) {
  /** @type {(title: string, items: Item[]) => HTMLElement} */
  const side = (title, items) => {
    const part = element("div");
    part.append(element("p", "rc-hint", items.length ? title : "An empty summary"), fill(element("ul", "rc-context"), items));
    return part;
  };
  const figure = element("figure", "rc-example");
  figure.append(side("The summary", context), side("The item to rate", [candidate]), element("figcaption", "", caption));
  return figure;
}

/** @param {Glimpse} glimpse */
export function glimpseOf({ heading, items }) {
  const list = fill(element("ul"), items);
  list.ariaLabel = heading;
  const node = element("div", "rc-glimpse");
  node.append(element("p", "rc-hint", heading), list);
  return node;
}

/** @param {Content} content */
export function explanation(content) {
  const text = element("div", "rc-formatted");
  text.append(...(content.formatted ?? []).map(formatted));
  const glimpse = content.glimpse ? [glimpseOf(content.glimpse)] : [];
  return [text, ...(content.examples ?? []).map(workedExample), ...glimpse, element("p", "", content.body), element("p", "rc-key rc-hint", content.keys)];
}

/**
 * @param {Content} data
 * @param {(action: Action) => void} act
 */
export function messageParts(data, act) {
  const title = element("h2", "rc-prompt", data.title);
  title.tabIndex = -1;
  /** @type {HTMLElement[]} */
  const parts = [title, ...explanation(data)];
  if (data.code) parts.push(element("p", "", data.codeLabel ?? "Your completion code is"), element("p", "rc-code", data.code));
  const choices = element("div", "rc-choices");
  if (data.link) {
    const link = element("a", "rc-major", "Finish on the crowd platform");
    Object.assign(link, { href: data.link, rel: "noreferrer" });
    choices.append(link);
  }
  (data.buttons ?? []).forEach(({ label, ...action }, index) => {
    choices.append(actionButton(index ? "rc-minor" : "rc-major", label, () => act(action)));
  });
  return [...parts, choices];
}
