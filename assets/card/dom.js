// Text from the server is only ever set as textContent or as an attribute.

// Less than this is a tile's padding.
const OVERFLOW_PX = 8;

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} [className]
 * @param {string} [text]
 */
export function element(tag, className, text) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  if (text !== undefined) node.textContent = text;
  return node;
}

/**
 * What somebody wrote, which may run from right to left.
 * @param {"p" | "span"} tag
 * @param {string} className
 * @param {string} text
 */
export function ownWords(tag, className, text) {
  return Object.assign(element(tag, className, text), { dir: "auto" });
}

/**
 * @param {string} className
 * @param {string | undefined} text
 * @param {() => void} onClick
 */
export function button(className, text, onClick) {
  const node = element("button", className, text);
  node.type = "button";
  node.addEventListener("click", onClick);
  return node;
}

/**
 * It sends something, so it is locked while an answer is on its way.
 * @param {string} className
 * @param {string | undefined} text
 * @param {() => void} onClick
 */
export function actionButton(className, text, onClick) {
  return button(`${className} rc-action`, text, onClick);
}

/**
 * @param {string} className
 * @param {...Node} children
 */
export function row(className, ...children) {
  const node = element("div", className);
  node.append(...children);
  return node;
}

// A phone shows no scroll bar, so the part of a text that fits would pass for all of it.
export class Scroller {
  /** @param {HTMLElement} region */
  constructor(region) {
    this.region = region;
    this.mark = row("rc-more", element("span", "", "Scroll for more"));
    this.mark.ariaHidden = "true";
    this.mark.hidden = true;
    region.addEventListener("scroll", () => this.update());
  }

  get overflows() {
    return this.region.scrollHeight - this.region.clientHeight > OVERFLOW_PX;
  }

  update() {
    const { scrollHeight, scrollTop, clientHeight } = this.region;
    this.mark.hidden = scrollHeight - scrollTop - clientHeight <= OVERFLOW_PX;
  }
}
