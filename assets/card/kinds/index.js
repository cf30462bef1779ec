// The kinds of question, by the `kind` in a question's content. Each is a module of this folder.
import { Match } from "./match.js";
import { Rate } from "./rate.js";
import { Ticking } from "./ticking.js";

export const USUAL_KIND = "rate";

/** @type {Record<string, new (card: import("../card.js").Card) => QuestionView>} */
export const KINDS = { rate: Rate, match: Match, same: Ticking, quote: Ticking };
